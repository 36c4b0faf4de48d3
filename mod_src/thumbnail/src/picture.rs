//! A picture's size, and a thumbnail's pixels.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

impl Size {
    pub fn new(width: impl Into<u32>, height: impl Into<u32>) -> Self {
        Self { width: width.into() as usize, height: height.into() as usize }
    }

    pub fn pixels(self) -> usize {
        self.width * self.height
    }

    pub fn long_side(self) -> usize {
        self.width.max(self.height)
    }

    /// The same shape, no longer than `limit`.
    pub fn within(self, limit: usize) -> Self {
        let long_side = self.long_side().max(limit);
        let scale = |side: usize| ((side * limit + long_side / 2) / long_side).max(1);
        Self { width: scale(self.width), height: scale(self.height) }
    }
}

pub struct Picture {
    pub size: Size,
    /// Red, green and blue, row by row.
    pub pixels: Vec<[u8; 3]>,
}
