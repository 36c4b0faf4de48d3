//! Counts the groups of prefix codes in a lossless WebP stream (RFC 9649). The decoder builds
//! tables for each, and no header tells their number: it is the highest one in a map of the picture.

use crate::picture::Size;

const LITERALS: usize = 256;
const LENGTH_SYMBOLS: usize = 24;
const DISTANCE_SYMBOLS: usize = 40;
const MAX_CODE_BITS: usize = 15;
const ORDER_OF_LENGTHS: [usize; 19] = [17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// `stream` starts after its header. `None` if it is damaged.
pub fn count_groups(stream: &[u8], mut size: Size) -> Option<usize> {
    let mut bits = Bits { stream, position: 0 };
    let mut has_seen = [false; 4];
    while bits.flag()? {
        let transform = bits.take(2)?;
        if std::mem::replace(&mut has_seen[transform], true) {
            return None;
        }
        match transform {
            // Prediction, and the colour transform.
            0 | 1 => _ = highest_in_map(&mut bits, size)?,
            // A palette. With few colours, several pixels share one.
            3 => {
                let colours = bits.take(8)? + 1;
                highest_in_image(&mut bits, colours)?;
                let sharing = [2, 4, 16].into_iter().filter(|&most| colours <= most).count();
                size.width = size.width.div_ceil(1 << sharing);
            }
            _ => {}
        }
    }
    cache_symbols(&mut bits)?;
    Some(if bits.flag()? { highest_in_map(&mut bits, size)? + 1 } else { 1 })
}

/// A map has one pixel for each square of the picture.
fn highest_in_map(bits: &mut Bits<'_>, size: Size) -> Option<usize> {
    let side = 4 << bits.take(3)?;
    highest_in_image(bits, size.width.div_ceil(side) * size.height.div_ceil(side))
}

/// Of red and green as one number. Only literals count, since other pixels repeat earlier ones.
fn highest_in_image(bits: &mut Bits<'_>, pixels: usize) -> Option<usize> {
    let first_symbols = LITERALS + LENGTH_SYMBOLS + cache_symbols(bits)?;
    let alphabets = [first_symbols, LITERALS, LITERALS, LITERALS, DISTANCE_SYMBOLS];
    let [first, red, blue, alpha, distance] = alphabets.map(|symbols| Code::read(bits, symbols));
    let [first, red, blue, alpha, distance] = [first?, red?, blue?, alpha?, distance?];
    let (mut done, mut highest) = (0, 0);
    while done < pixels {
        let symbol = first.next(bits)?;
        done += if symbol < LITERALS {
            highest = highest.max(red.next(bits)? << 8 | symbol);
            blue.next(bits)?;
            alpha.next(bits)?;
            1
        } else if symbol < LITERALS + LENGTH_SYMBOLS {
            let length = bits.number_in_range(symbol - LITERALS)?;
            distance.next(bits).and_then(|range| bits.number_in_range(range))?;
            length
        } else {
            1
        };
    }
    Some(highest)
}

fn cache_symbols(bits: &mut Bits<'_>) -> Option<usize> {
    if bits.flag()? {
        bits.take(4).filter(|width| (1..=11).contains(width)).map(|width| 1 << width)
    } else {
        Some(0)
    }
}

/// A canonical prefix code.
struct Code {
    /// How many symbols have each number of bits.
    counts: [usize; MAX_CODE_BITS + 1],
    /// Shortest first.
    symbols: Vec<usize>,
}

impl Code {
    fn read(bits: &mut Bits<'_>, symbols: usize) -> Option<Self> {
        let mut lengths = vec![0; symbols];
        if !bits.flag()? {
            read_lengths(bits, &mut lengths)?;
            return Some(Self::with_lengths(&lengths));
        }
        let has_second = bits.flag()?;
        let first = bits.flag().and_then(|is_wide| bits.take(if is_wide { 8 } else { 1 }))?;
        *lengths.get_mut(first)? = 1;
        if has_second {
            // Decoders differ on any other order, and libwebp writes none.
            *lengths.get_mut(bits.take(8).filter(|&second| second > first)?)? = 1;
        }
        Some(Self::with_lengths(&lengths))
    }

    fn with_lengths(lengths: &[usize]) -> Self {
        let mut symbols: Vec<_> = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
        symbols.sort_by_key(|&symbol| lengths[symbol]);
        let mut counts = [0; MAX_CODE_BITS + 1];
        symbols.iter().for_each(|&symbol| counts[lengths[symbol]] += 1);
        Self { counts, symbols }
    }

    fn next(&self, bits: &mut Bits<'_>) -> Option<usize> {
        if let [only] = self.symbols[..] {
            return Some(only);
        }
        let (mut rank, mut shorter) = (0, 0);
        for &count in &self.counts[1..] {
            rank = rank * 2 + bits.take(1)?;
            if rank < count {
                return Some(self.symbols[shorter + rank]);
            }
            (rank, shorter) = (rank - count, shorter + count);
        }
        None
    }
}

/// The lengths have a prefix code of their own, with three symbols for runs.
fn read_lengths(bits: &mut Bits<'_>, lengths: &mut [usize]) -> Option<()> {
    let mut own_lengths = [0; ORDER_OF_LENGTHS.len()];
    for &symbol in &ORDER_OF_LENGTHS[..bits.take(4)? + 4] {
        own_lengths[symbol] = bits.take(3)?;
    }
    let code = Code::with_lengths(&own_lengths);
    let steps = match bits.flag()? {
        true => bits.take(3).and_then(|width| bits.take(2 + 2 * width))? + 2,
        false => lengths.len(),
    };
    let (mut done, mut previous) = (0, 8);
    for _ in 0..steps {
        if done == lengths.len() {
            break;
        }
        let (length, run) = match code.next(bits)? {
            16 => (previous, bits.take(2)? + 3),
            17 => (0, bits.take(3)? + 3),
            18 => (0, bits.take(7)? + 11),
            length => (length, 1),
        };
        lengths.get_mut(done..done + run)?.fill(length);
        done += run;
        if length > 0 {
            previous = length;
        }
    }
    Some(())
}

/// The lowest bit of each byte comes first.
struct Bits<'a> {
    stream: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn flag(&mut self) -> Option<bool> {
        let byte = self.stream.get(self.position / 8)?;
        self.position += 1;
        Some(byte >> ((self.position - 1) % 8) & 1 == 1)
    }

    fn take(&mut self, width: usize) -> Option<usize> {
        (0..width).try_fold(0, |number, place| Some(number | usize::from(self.flag()?) << place))
    }

    /// A length or a distance. Its symbol gives a range, and plain bits the place in that.
    fn number_in_range(&mut self, range: usize) -> Option<usize> {
        if range < 4 {
            return Some(range + 1);
        }
        let width = range / 2 - 1;
        Some(((2 + range % 2) << width) + self.take(width)? + 1)
    }
}
