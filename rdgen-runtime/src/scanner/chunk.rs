//! Tests sixteen bytes at once: with SSE2 where there is that, and else as two words.

pub const WIDTH: usize = 16;
/// With more ranges than this, a look-up for each byte is quicker.
const MAX_RANGES: usize = 6;

type Chunk = [u8; WIDTH];

#[inline(always)]
pub fn chunk_at(text: &[u8], at: usize) -> Option<&Chunk> {
    // Offsets fit in 32 bits, and the cast lets the compiler drop a check for overflow.
    let at = at as u32 as usize;
    text.get(at..at.wrapping_add(WIDTH))?.first_chunk()
}

/// A set of bytes, whose ASCII half is described by a few ranges.
#[derive(Debug, Clone, Copy)]
pub struct Ranges {
    ranges: [Option<(u8, u8)>; MAX_RANGES],
    /// Whether the ranges hold the members of the set. Otherwise they hold all bytes outside it.
    are_members: bool,
}

impl Ranges {
    /// `None` if `members` needs too many ranges. It must hold all bytes beyond ASCII, or none.
    pub const fn new(members: &[bool; 256]) -> Option<Self> {
        let (mut ranges, are_members) = ([None; MAX_RANGES], !members[0x80]);
        let (mut count, mut byte) = (0, 0);
        while byte < 0x80 {
            let first = byte;
            while byte < 0x80 && members[byte] == are_members {
                byte += 1;
            }
            if byte > first {
                if count == MAX_RANGES {
                    return None;
                }
                ranges[count] = Some((first as u8, byte as u8 - 1));
                count += 1;
            }
            byte += 1;
        }
        Some(Self { ranges, are_members })
    }

    /// All bytes but `byte`, or if that is beyond ASCII, all ASCII bytes.
    #[inline(always)]
    pub const fn before(byte: u8) -> Self {
        let range = if byte.is_ascii() { (byte, byte) } else { (0, 0x7f) };
        Self { ranges: [Some(range), None, None, None, None, None], are_members: !byte.is_ascii() }
    }

    /// The set of one ASCII `byte`.
    #[inline(always)]
    pub const fn only(byte: u8) -> Self {
        Self { ranges: [Some((byte, byte)), None, None, None, None, None], are_members: true }
    }

    /// Where the run that begins at `at` ends, or where less than a chunk is left of `text`.
    #[inline(always)]
    pub fn run_end(&self, text: &[u8], mut at: usize) -> usize {
        while let Some(chunk) = chunk_at(text, at) {
            match self.first_outsider(chunk) {
                Some(length) => return at + length,
                None => at += WIDTH,
            }
        }
        at
    }

    /// The index of the first byte of `chunk` that is not in the set.
    #[inline(always)]
    pub fn first_outsider(&self, chunk: &Chunk) -> Option<usize> {
        #[cfg(target_feature = "sse2")]
        return self.by_vector(chunk);
        #[cfg(not(target_feature = "sse2"))]
        self.by_words(chunk)
    }

    /// Written without a loop, so that a constant set leaves only its own few instructions.
    #[cfg(target_feature = "sse2")]
    #[inline(always)]
    fn by_vector(&self, chunk: &Chunk) -> Option<usize> {
        use safe_arch::{
            cmp_eq_mask_i8_m128i as equal, load_unaligned_m128i, m128i, min_u8_m128i,
            move_mask_i8_m128i, set_splat_i8_m128i as splat, sub_i8_m128i,
        };

        #[inline(always)]
        fn within(bytes: m128i, range: Option<(u8, u8)>) -> m128i {
            match range {
                None => splat(0),
                Some((first, last)) if first == last => equal(bytes, splat(first as i8)),
                Some((first, last)) => {
                    let offsets = sub_i8_m128i(bytes, splat(first as i8));
                    equal(min_u8_m128i(offsets, splat((last - first) as i8)), offsets)
                }
            }
        }

        let (bytes, [a, b, c, d, e, f]) = (load_unaligned_m128i(chunk), self.ranges);
        let inside = within(bytes, a) | within(bytes, b) | within(bytes, c) | within(bytes, d);
        let inside = inside | within(bytes, e) | within(bytes, f);
        let outsiders = move_mask_i8_m128i(inside) ^ if self.are_members { 0xffff } else { 0 };
        (outsiders != 0).then_some(outsiders.trailing_zeros() as usize)
    }

    #[cfg(any(test, not(target_feature = "sse2")))]
    #[inline(always)]
    fn by_words(&self, chunk: &Chunk) -> Option<usize> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        const HIGH_BITS: u64 = ONES * 0x80;

        for (index, word) in chunk.as_chunks().0.iter().copied().map(u64::from_le_bytes).enumerate()
        {
            // With the high bits cleared, no sum carries into the next byte.
            let at_least = |bound: u8| (word & !HIGH_BITS) + ONES * u64::from(0x80 - bound);
            let within = |range: Option<(u8, u8)>| {
                range.map_or(0, |(first, last)| at_least(first) & !at_least(last + 1))
            };
            let [a, b, c, d, e, f] = self.ranges;
            let inside =
                (within(a) | within(b) | within(c) | within(d) | within(e) | within(f)) & !word;
            let outsiders = HIGH_BITS & if self.are_members { !inside } else { inside };
            if outsiders != 0 {
                return Some(8 * index + outsiders.trailing_zeros() as usize / 8);
            }
        }
        None
    }
}

#[test]
fn both_ways_find_each_byte_at_each_place() {
    let sets: [fn(u8) -> bool; 5] = [
        |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'$' | b'_' | 0x80..),
        |byte| byte.is_ascii_alphanumeric() || byte == b'_',
        |byte| !matches!(byte, ..b' ' | b'"' | b'\\'),
        |byte| byte.is_ascii(),
        |_| true,
    ];
    for contains in sets {
        let ranges = Ranges::new(&core::array::from_fn(|byte| contains(byte as u8))).unwrap();
        for (byte, place) in (0..=255).flat_map(|byte| (0..WIDTH).map(move |at| (byte, at))) {
            let chunk = core::array::from_fn(|at| if at == place { byte } else { b'z' });
            let found = [ranges.first_outsider(&chunk), ranges.by_words(&chunk)];
            assert_eq!(found, [(!contains(byte)).then_some(place); 2]);
        }
    }
}
