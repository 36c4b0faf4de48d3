//! The columns of a listing, and the order under one of them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Column {
    #[default]
    Name,
    Modified,
    Size,
    Description,
    Type,
}

impl Column {
    /// In the order in which a page shows them.
    pub const ALL: [Self; 5] = [Self::Name, Self::Modified, Self::Size, Self::Description, Self::Type];

    /// The value of `C=`.
    pub fn letter(self) -> &'static str {
        ["N", "M", "S", "D", "T"][self as usize]
    }

    /// The word in `IndexOrderDefault`.
    pub fn keyword(self) -> &'static str {
        ["Name", "Date", "Size", "Description", "Type"][self as usize]
    }

    pub fn heading(self) -> &'static str {
        ["Name", "Last modified", "Size", "Description", "Type"][self as usize]
    }

    pub fn http_equiv(self) -> &'static str {
        ["url", "last-modified", "content-length", "content-description", "content-type"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    pub column: Column,
    pub is_descending: bool,
}
