//! Just enough of redb's pages to keep it from following a damaged page number.
//!
//! The top five bits of a page number are its order, and the page is 4 KiB × 2^order long. redb sets that much memory
//! aside before it finds that the file is shorter. It refuses only the orders above 20, which is 4 GiB.
//!
//! This layout is private to redb, so `Cargo.toml` pins the version that it was checked against.

pub const PAGE: u64 = 4096;
const LEAF: u8 = 1;
const BRANCH: u8 = 2;
/// Our tables and redb's own. A leaf that has one of these as a key is a list of tables.
const TABLES: [&str; 8] = [
    "world",
    "edits",
    "allocator_state",
    "data_pages_allocated",
    "data_pages_unreachable",
    "system_pages_unreachable",
    "next_savepoint_id",
    "persistent_savepoints",
];
/// A table's entry has its kind, its length and whether it has a root, and then the root's page number.
const ROOT_IN_TABLE: usize = 10;

/// Gives the highest order to each number in `page` whose own page would be longer than the whole file, so that redb
/// refuses to follow it. A sound page has none, and in a damaged one the other numbers can still be followed.
pub fn disarm(page: &mut [u8], file_len: u64) {
    for number in page_numbers(page).unwrap_or_default() {
        if let Some(top) = page.get_mut(number + 7).filter(|top| PAGE << (**top >> 3) > file_len) {
            *top = u8::MAX;
        }
    }
}

/// Where redb would look for page numbers. They may lie past the page's end.
fn page_numbers(page: &[u8]) -> Option<Vec<usize>> {
    let &[kind, _, low, high] = page.first_chunk()?;
    let count = usize::from(u16::from_le_bytes([low, high]));
    match kind {
        // Eight bytes of header, a 16-byte checksum for each child, and then their numbers.
        BRANCH => Some((0..=count).map(|child| 8 + 16 * (count + 1) + 8 * child).collect()),
        // Four bytes of header, the end of each key and of each value, and then the keys and values end to end.
        LEAF => {
            let start = |item: usize| match item {
                0 => Some(4 + 8 * count),
                _ => Some(u32::from_le_bytes(*page.get(4 * item..)?.first_chunk()?) as usize),
            };
            let root = |entry: usize| {
                let key = page.get(start(entry)?..start(entry + 1)?)?;
                let value = start(count + entry).filter(|&value| value < page.len())?;
                TABLES.iter().any(|name| name.as_bytes() == key).then_some(value + ROOT_IN_TABLE)
            };
            Some((0..count).filter_map(root).collect())
        }
        _ => None,
    }
}
