//! The rows of a world's database. Each holds its own key and checksum, so it can be found again in a damaged file.

use super::key::{KEY_BYTES, RecordKey};

const MAGIC: [u8; 4] = *b"\xb5Og\x9d";
/// The checksum covers all that comes after it.
const CHECKED_FROM: usize = 8;
const HEADER_BYTES: usize = CHECKED_FROM + 2 + KEY_BYTES + 4 + 8 + 8;
/// With pages of 8 KiB, SQLite keeps a row that has this much data in one run of bytes.
pub const PIECE_BYTES: usize = 1900;

/// One piece of a record.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub key: RecordKey,
    pub piece: u32,
    pub pieces: u32,
    /// How many keys in a row have this very record. It is more than 1 only for chunks of one piece.
    pub span: u64,
    /// The number of the save that wrote it.
    pub serial: u64,
    pub data: &'a [u8],
}

impl<'a> Row<'a> {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(HEADER_BYTES + self.data.len());
        bytes.extend(MAGIC);
        bytes.extend([0; 4]);
        bytes.extend((self.data.len() as u16).to_le_bytes());
        bytes.extend(self.key.of_piece(self.piece));
        bytes.extend(self.pieces.to_le_bytes());
        bytes.extend(self.span.to_le_bytes());
        bytes.extend(self.serial.to_le_bytes());
        bytes.extend(self.data);
        let checksum = crc32fast::hash(&bytes[CHECKED_FROM..]);
        bytes[MAGIC.len()..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// The row that `bytes` start with, if it is whole.
    pub fn decode(bytes: &'a [u8]) -> Option<Self> {
        let bytes = bytes.get(..stated_length(bytes)?)?;
        if !bytes.starts_with(&MAGIC) || syndrome(bytes) != 0 {
            return None;
        }
        let (key, rest) = bytes[CHECKED_FROM + 2..].split_first_chunk()?;
        let (pieces, rest) = rest.split_first_chunk()?;
        let (span, rest) = rest.split_first_chunk()?;
        let (serial, data) = rest.split_first_chunk()?;
        let (key, piece) = RecordKey::from_bytes(key);
        let row = Self {
            key,
            piece,
            pieces: u32::from_le_bytes(*pieces),
            span: u64::from_le_bytes(*span),
            serial: u64::from_le_bytes(*serial),
            data,
        };
        (row.piece < row.pieces && row.span > 0 && key.place.checked_add(row.span.into()).is_some()).then_some(row)
    }

    /// How many bytes it takes.
    pub fn length(&self) -> usize {
        HEADER_BYTES + self.data.len()
    }
}

fn stated_length(bytes: &[u8]) -> Option<usize> {
    let data = usize::from(u16::from_le_bytes(*bytes.get(CHECKED_FROM..)?.first_chunk()?));
    (data <= PIECE_BYTES).then_some(HEADER_BYTES + data)
}

/// The bits in which a row's checksum differs from that of its bytes.
fn syndrome(row: &[u8]) -> u32 {
    let stored = row[MAGIC.len()..].first_chunk().map_or(0, |sum| u32::from_le_bytes(*sum));
    stored ^ crc32fast::hash(&row[CHECKED_FROM..])
}

/// Every row in the bytes of a file, whatever has become of the pages around it. One that has a single wrong bit is
/// mended in place.
pub fn find_rows(file: &mut [u8]) -> Vec<Row<'_>> {
    let magic = u32::from_le_bytes(MAGIC);
    let mut starts = Vec::new();
    let mut at = 0;
    while let Some(word) = file[at..].first_chunk() {
        let is_near_magic = (u32::from_le_bytes(*word) ^ magic).count_ones() <= 1;
        match is_near_magic.then(|| mend_row(&mut file[at..])).flatten() {
            Some(length) => {
                starts.push(at);
                at += length;
            }
            None => at += 1,
        }
    }
    starts.into_iter().filter_map(|start| Row::decode(&file[start..])).collect()
}

/// Gives the length of the row that `bytes` start with, after putting right the one bit of it that may be wrong.
fn mend_row(bytes: &mut [u8]) -> Option<usize> {
    if let Some(row) = Row::decode(bytes) {
        return Some(row.length());
    }
    let length = stated_length(bytes).filter(|&length| length <= bytes.len());
    let in_body = length.and_then(|length| wrong_bit(syndrome(&bytes[..length]), length));
    // A wrong length moves the row's end, so the bits up to there are tried one by one.
    let in_front = 0..(CHECKED_FROM + 2).min(bytes.len()) * 8;
    in_body.into_iter().chain(in_front).find_map(|bit| {
        bytes[bit / 8] ^= 1 << (bit % 8);
        let length = Row::decode(bytes).map(|row| row.length());
        if length.is_none() {
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        length
    })
}

/// Which one bit of `length` bytes, if it were wrong, would change their CRC-32 by `syndrome`.
pub fn wrong_bit(syndrome: u32, length: usize) -> Option<usize> {
    const POLYNOMIAL: u32 = 0xedb8_8320;
    let mut change = 1;
    (0..length * 8).rev().find(|_| {
        change = (change >> 1) ^ ((change & 1) * POLYNOMIAL);
        change == syndrome
    })
}
