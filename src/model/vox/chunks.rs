//! Splits a file into its chunks, and hands them to `dot_vox` one at a time.
//!
//! Given a whole file, `dot_vox` recurses as deep as its chunks nest, forgets the ids of nodes and layers, and silently
//! drops a chunk that it cannot parse, which renumbers all that follow.

use std::io::Read;

use dot_vox::DotVoxData;

use super::error::VoxError;
use crate::text::FileReadError;

/// A chunk's name, the length of its content, and the length of its children.
pub const CHUNK_HEADER: usize = 12;
/// The file's mark and version, and the header of its `MAIN` chunk.
const FILE_HEADER: usize = 8 + CHUNK_HEADER;

#[derive(Clone, Copy)]
pub struct RiffChunk<'a> {
    pub name: [u8; 4],
    pub content: &'a [u8],
    /// Where it starts in the file.
    pub offset: usize,
}

pub fn number(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

pub fn chunk_header(name: [u8; 4], content: usize, children: usize) -> [u8; CHUNK_HEADER] {
    bytemuck::cast([name, (content as u32).to_le_bytes(), (children as u32).to_le_bytes()])
}

/// The start of a file whose chunks take this many bytes.
pub fn file_header(chunks: usize) -> Vec<u8> {
    [&b"VOX "[..], &150u32.to_le_bytes(), &chunk_header(*b"MAIN", 0, chunks)].concat()
}

/// Reads all that is in the `MAIN` chunk, and no more of a foreign file than its first bytes.
pub fn read_main(mut file: impl Read) -> Result<Vec<u8>, VoxError> {
    let mut read = |length: u64| {
        let mut bytes = Vec::new();
        file.by_ref().take(length).read_to_end(&mut bytes).map(|_| bytes).map_err(FileReadError::from)
    };
    let header = read(FILE_HEADER as u64)?;
    if !header.starts_with(b"VOX ") {
        return Err(VoxError::Foreign);
    }
    let [version, content, children] = [4, 12, 16].map(|at| number(&header, at).ok_or(VoxError::CutShort));
    let version = version?;
    let content = content?;
    let children = children?;
    if ![150, 200].contains(&version) {
        return Err(VoxError::Version(version));
    }
    if &header[8..12] != b"MAIN" || content != 0 {
        return Err(RiffChunk { name: *b"MAIN", content: &[], offset: 8 }.damaged());
    }
    Some(read(children.into())?).filter(|main| main.len() == children as usize).ok_or(VoxError::CutShort)
}

/// The chunks in `main`. Their own children, which no version uses, are skipped.
pub fn split(main: &[u8]) -> impl Iterator<Item = Result<RiffChunk<'_>, VoxError>> {
    let mut rest = main;
    std::iter::from_fn(move || {
        let bytes = Some(std::mem::take(&mut rest)).filter(|bytes| !bytes.is_empty())?;
        let name = bytes.first_chunk().copied().unwrap_or(*b"last");
        let chunk = RiffChunk { name, content: &[], offset: FILE_HEADER + main.len() - bytes.len() };
        let mut whole = || {
            let (content, after) = bytes.get(CHUNK_HEADER..)?.split_at_checked(number(bytes, 4)? as usize)?;
            rest = after.get(number(bytes, 8)? as usize..)?;
            Some(RiffChunk { content, ..chunk })
        };
        Some(whole().ok_or_else(|| chunk.damaged()))
    })
}

impl RiffChunk<'_> {
    pub fn damaged(self) -> VoxError {
        VoxError::DamagedChunk { name: self.name, offset: self.offset }
    }

    /// The id and the parsed form of a node or a layer.
    pub fn parse_numbered<T>(self, take: impl FnOnce(DotVoxData) -> Option<T>) -> Result<(u32, T), VoxError> {
        let mut content = self.content.to_vec();
        let parsed = plain_names(&mut content).and_then(|()| parse(&[RiffChunk { content: &content, ..self }]));
        number(self.content, 0).zip(parsed.and_then(take)).ok_or_else(|| self.damaged())
    }
}

/// What `dot_vox` makes of a file of only these chunks.
pub fn parse(chunks: &[RiffChunk<'_>]) -> Option<DotVoxData> {
    let mut file = file_header(chunks.iter().map(|chunk| CHUNK_HEADER + chunk.content.len()).sum());
    for chunk in chunks {
        file.extend(chunk_header(chunk.name, chunk.content.len(), 0));
        file.extend(chunk.content);
    }
    dot_vox::load_bytes(&file).ok()
}

/// Makes the attributes after a node's id ASCII: `dot_vox` refuses a name that is in a Windows code page.
fn plain_names(content: &mut [u8]) -> Option<()> {
    let mut at = 8;
    for _ in 0..u64::from(number(content, 4)?) * 2 {
        let length = number(content, at)? as usize;
        for byte in content.get_mut(at + 4..)?.get_mut(..length)?.iter_mut() {
            *byte &= 0x7f;
        }
        at += 4 + length;
    }
    Some(())
}
