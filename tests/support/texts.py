"""Long texts, such as projects have."""

WORDS = "fix the parser of when a request to add support for is no longer in server. cache, and with option".split()


def changelog(chance, length, has_html=False):
    """About that many bytes of Markdown: headings, lists, code and links."""
    parts, size = [], 0
    while size < length:
        lines = [f"## [1.{len(parts)}.0] - 2020-01-{chance.randint(10, 28)}", "", "### Fixed", ""]
        for _ in range(chance.randint(3, 12)):
            words, number = chance.choices(WORDS, k=chance.randint(5, 14)), chance.randint(1, 9999)
            words[1:1] = chance.choice([[], [f"`--flag-{number}`"], ["**breaking**"]])
            lines.append(f"- {' '.join(words)} ([#{number}](https://example.org/issues/{number}))")
        lines += ["", "<details><summary>More</summary>Press <kbd>q</kbd></details>"] * has_html
        parts.append("\n".join(lines) + "\n\n")
        size += len(parts[-1])
    return "".join(parts)
