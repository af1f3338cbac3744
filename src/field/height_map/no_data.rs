//! Giving heights to the cells of a grid that have none.

/// The sample of a cell without data.
pub const NO_DATA: u16 = u16::MAX;

/// A gap that reaches the grid's edge is the sea, or lies outside the survey, and gets the lowest height. One that is
/// enclosed is a flaw, and is bridged from its rim.
pub fn fill(samples: &mut [u16], width: usize) {
    sink_open_gaps(samples, width);
    bridge_enclosed_gaps(samples, width);
}

/// A flood from the edges, a run of a row at a time.
fn sink_open_gaps(samples: &mut [u16], width: usize) {
    let count = samples.len();
    let sides = (0..count).step_by(width).flat_map(|start| [start, start + width - 1]);
    // The limit on pixels keeps every index within 32 bits.
    let mut seeds: Vec<_> = (0..width).chain(count - width..count).chain(sides).map(|at| at as u32).collect();
    while let Some(at) = seeds.pop().map(|at| at as usize) {
        if samples[at] != NO_DATA {
            continue;
        }
        let row = at - at % width;
        let start = (row..at).rfind(|&at| samples[at] != NO_DATA).map_or(row, |rim| rim + 1);
        let end = (at..row + width).find(|&at| samples[at] != NO_DATA).unwrap_or(row + width);
        samples[start..end].fill(0);
        for first in [start.checked_sub(width), Some(start + width).filter(|&at| at < count)].into_iter().flatten() {
            let starts_run = |&at: &usize| samples[at] == NO_DATA && (at == first || samples[at - 1] != NO_DATA);
            seeds.extend((first..first + end - start).filter(starts_run).map(|at| at as u32));
        }
    }
}

/// Each cell takes a mean of two straight lines, along its row and its column. The shorter counts for more.
fn bridge_enclosed_gaps(samples: &mut [u16], width: usize) {
    // The samples on each side of the gap that was met last in each column, and in the row.
    let mut columns = vec![[0; 2]; width];
    let mut row = [0; 2];
    for at in 0..samples.len() {
        if samples[at] != NO_DATA {
            continue;
        }
        let line = |rim: &mut [usize; 2], stride: usize| {
            if rim[1] < at {
                let beyond = (at..samples.len()).step_by(stride).find(|&at| samples[at] != NO_DATA);
                *rim = [at - stride, beyond.unwrap_or(at - stride)];
            }
            let [from, to] = rim.map(|at| f64::from(samples[at]));
            let span = (rim[1] - rim[0]) as f64;
            (from + (to - from) * (at - rim[0]) as f64 / span, stride as f64 / span)
        };
        let (across, across_weight) = line(&mut row, 1);
        let (down, down_weight) = line(&mut columns[at % width], width);
        samples[at] = ((across * across_weight + down * down_weight) / (across_weight + down_weight)).round() as u16;
    }
}
