//! Reads one ES module, line by line.

const IMPORT_FORMS: &str = "write `import { a, b } from './file.js';` or `import './file.js';`";
const EXPORT_FORMS: &str = "write `export` before a function, a class or one `const`";
/// What these declare never changes, so an importer can keep a copy.
const DECLARATIONS: [&str; 6] =
    ["function ", "function* ", "async function ", "async function* ", "class ", "const "];

#[derive(Default)]
pub struct Module {
    pub imports: Vec<Import>,
    pub exports: Vec<String>,
    /// Without imports, `export`, indentation and lines of comment.
    pub code: String,
}

pub struct Import {
    pub line: usize,
    pub file: String,
    pub names: Vec<String>,
}

impl Module {
    /// An error starts with the number of its line.
    pub fn parse(source: &str) -> Result<Self, String> {
        let mut module = Self::default();
        let mut lines = code_lines(source).into_iter();
        while let Some((number, line)) = lines.next() {
            let fail = |reason: &str| format!("{number}: {reason}");
            if let Some(reason) = unsupported(line) {
                return Err(fail(reason));
            }
            let mut line = line.trim();
            if starts_with_keyword(line, "import") {
                let mut statement = line.to_owned();
                while !statement.contains('\'') {
                    statement += lines.next().ok_or_else(|| fail(IMPORT_FORMS))?.1;
                }
                module.imports.push(parse_import(&statement, number).ok_or_else(|| fail(IMPORT_FORMS))?);
                continue;
            }
            if starts_with_keyword(line, "export") {
                line = line["export".len()..].trim_start();
                module.exports.push(declared_name(line).ok_or_else(|| fail(EXPORT_FORMS))?.into());
            }
            module.code.extend([line, "\n"]);
        }
        Ok(module)
    }
}

/// The numbered lines that hold code, without the comments that they start with.
fn code_lines(source: &str) -> Vec<(usize, &str)> {
    let mut lines = Vec::new();
    let mut is_in_comment = false;
    for (number, mut line) in (1..).zip(source.lines()) {
        if is_in_comment || line.trim_start().starts_with("/*") {
            let after = line.split_once("*/").map(|(_, after)| after);
            is_in_comment = after.is_none();
            line = after.unwrap_or_default();
        }
        if !line.trim().is_empty() && !line.trim_start().starts_with("//") {
            lines.push((number, line));
        }
    }
    lines
}

fn unsupported(line: &str) -> Option<&'static str> {
    // A type in a comment may use `import()`.
    let code = line.split("/*").next().unwrap_or_default();
    if line.matches('`').count() % 2 == 1 || line.ends_with('\\') {
        Some("a string or template must end on its line; write a lone backtick as \\x60")
    } else if code.contains("import(") || code.contains("import.meta") {
        Some("a classic script has no `import()` or `import.meta`; use helpers/assets.js")
    } else if !line.starts_with(' ') && code.contains("await ") && !code.contains("async ") {
        Some("a classic script has no `await` outside a function")
    } else {
        None
    }
}

fn starts_with_keyword(line: &str, keyword: &str) -> bool {
    line.strip_prefix(keyword)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '{', '*', '\'', '"']))
}

fn parse_import(statement: &str, line: usize) -> Option<Import> {
    let (clause, file) = statement.strip_prefix("import ")?.strip_suffix("';")?.split_once('\'')?;
    let list = if clause.is_empty() { "" } else { clause.strip_prefix('{')?.strip_suffix("} from ")? };
    let names: Vec<_> =
        list.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
    let is_relative = file.starts_with("./") || file.starts_with("../");
    let is_plain = file.ends_with(".js") && names.iter().all(|name| name.chars().all(is_name_character));
    (is_relative && is_plain).then(|| Import { line, file: file.into(), names })
}

fn declared_name(declaration: &str) -> Option<&str> {
    let rest = DECLARATIONS.iter().find_map(|start| declaration.strip_prefix(start))?;
    rest.split(|character| !is_name_character(character)).next().filter(|name| !name.is_empty())
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}
