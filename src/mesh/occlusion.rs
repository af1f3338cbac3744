//! Ambient occlusion at the corners of a face (Lysenko, "Ambient occlusion for Minecraft-like worlds", 2013).

/// For each corner, where its neighbours are among the 3×3 voxels in front of a face: along the width, along the
/// height, and on the diagonal.
pub const AROUND_CORNER: [[usize; 3]; 4] = [[3, 1, 0], [5, 1, 2], [3, 7, 6], [5, 7, 8]];

/// From the 3×3 occluders in front of a face, two bits for each corner: 0 for open, 3 for an inside corner.
pub static OCCLUSION: [u8; 512] = {
    let mut table = [0; 512];
    let mut entry = 0;
    while entry < table.len() * 4 {
        let nine = entry / 4;
        let corner = entry % 4;
        let [wide, high, diagonal] = AROUND_CORNER[corner];
        let sides = (nine >> wide & 1) + (nine >> high & 1);
        let darkness = if sides == 2 { 3 } else { sides + (nine >> diagonal & 1) };
        table[nine] |= (darkness as u8) << (2 * corner);
        entry += 1;
    }
    table
};
