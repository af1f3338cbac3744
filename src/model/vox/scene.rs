//! Walks a file's tree of nodes, to find where each model that shows in the first frame stands.

use dot_vox::{Dict, Frame, SceneNode};
use glam::I64Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::VoxError;

/// Nodes may share children, so a small file can describe a tree of any size, or one with no end.
const MAX_VISITS: usize = 1 << 20;

#[derive(Default)]
pub struct SceneGraph {
    pub nodes: FxHashMap<u32, SceneNode>,
    pub hidden_layers: FxHashSet<u32>,
}

/// A turn or mirroring, and then a shift, in the file's axes.
#[derive(Clone, Copy)]
pub struct Pose {
    rows: [I64Vec3; 3],
    shift: I64Vec3,
}

impl Pose {
    pub const PLAIN: Self = Self { rows: I64Vec3::AXES, shift: I64Vec3::ZERO };

    /// Where a voxel of a model of `size` ends up. A model turns about the corner at half its size, rounded down.
    pub fn place(&self, voxel: I64Vec3, size: I64Vec3) -> I64Vec3 {
        (self.turn((voxel - size / 2) * 2 + 1) >> 1) + self.shift
    }

    fn turn(&self, point: I64Vec3) -> I64Vec3 {
        self.rows.map(|row| row.dot(point)).into()
    }

    /// `inner` first, and then this.
    fn around(&self, inner: &Self) -> Self {
        let rows = self.rows.map(|row| inner.rows[0] * row.x + inner.rows[1] * row.y + inner.rows[2] * row.z);
        Self { rows, shift: self.turn(inner.shift) + self.shift }
    }

    /// Nothing if the frame is damaged. `dot_vox` would panic on an invalid rotation, and ignore an invalid shift.
    fn of(frame: &Frame) -> Option<Self> {
        let mut pose = Self::PLAIN;
        if let Some(text) = frame.attributes.get("_r") {
            let bits: usize = text.trim().parse().ok()?;
            let first = bits & 3;
            let second = bits >> 2 & 3;
            if first == second || first.max(second) == 3 {
                return None;
            }
            let columns = [first, second, 3 - first - second];
            pose.rows =
                [0, 1, 2].map(|row| I64Vec3::AXES[columns[row]] * if bits >> (4 + row) & 1 == 1 { -1 } else { 1 });
        }
        if let Some(text) = frame.attributes.get("_t") {
            let numbers = text.split_whitespace().map(|number| number.parse::<i32>().ok().map(i64::from));
            pose.shift = I64Vec3::from_array(numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?);
        }
        Some(pose)
    }
}

/// What a node does in the first frame.
enum NodeAction<'a> {
    Move(Pose, u32),
    Branch(&'a [u32]),
    Show(u32),
}

impl SceneGraph {
    /// The number and the pose of each model on show, in the order of the file.
    pub fn instances(&self) -> Result<Vec<(u32, Pose)>, VoxError> {
        if self.nodes.is_empty() {
            // With no scene, the models are the frames of an animation.
            return Ok(vec![(0, Pose::PLAIN)]);
        }
        let actions = self.nodes.iter().map(|(&id, node)| Ok((id, self.action(id, node)?)));
        let actions = actions.collect::<Result<FxHashMap<_, _>, VoxError>>()?;
        let mut instances = Vec::new();
        let mut stack = vec![(&[0][..], Pose::PLAIN)];
        let mut visits = 0;
        while let Some((ids, pose)) = stack.pop() {
            let Some((id, rest)) = ids.split_first() else { continue };
            stack.extend((!rest.is_empty()).then_some((rest, pose)));
            visits += 1;
            if visits > MAX_VISITS {
                return Err(VoxError::TooManyNodes { limit: MAX_VISITS });
            }
            match actions.get(id).ok_or(VoxError::MissingNode(*id))? {
                NodeAction::Move(inner, child) => stack.push((std::slice::from_ref(child), pose.around(inner))),
                NodeAction::Branch(children) => stack.push((children, pose)),
                NodeAction::Show(model) => instances.push((*model, pose)),
            }
        }
        Ok(instances)
    }

    /// Whether any node is hidden, by itself or by its layer.
    pub fn hides_anything(&self) -> bool {
        self.nodes.values().any(|node| match node {
            SceneNode::Transform { attributes, layer_id, .. } => {
                is_hidden(attributes) || self.hidden_layers.contains(layer_id)
            }
            SceneNode::Group { attributes, .. } | SceneNode::Shape { attributes, .. } => is_hidden(attributes),
        })
    }

    fn action<'a>(&self, id: u32, node: &'a SceneNode) -> Result<NodeAction<'a>, VoxError> {
        Ok(match node {
            SceneNode::Transform { attributes, frames, child, layer_id }
                if !is_hidden(attributes) && !self.hidden_layers.contains(layer_id) =>
            {
                let pose = frames.iter().min_by_key(|frame| frame.frame_index()).map_or(Some(Pose::PLAIN), Pose::of);
                NodeAction::Move(pose.ok_or(VoxError::DamagedPose(id))?, *child)
            }
            SceneNode::Group { attributes, children } if !is_hidden(attributes) => NodeAction::Branch(children),
            SceneNode::Shape { attributes, models } if !is_hidden(attributes) => {
                let first = models.iter().min_by_key(|model| model.frame_index());
                first.map_or(NodeAction::Branch(&[]), |model| NodeAction::Show(model.model_id))
            }
            _ => NodeAction::Branch(&[]),
        })
    }
}

fn is_hidden(attributes: &Dict) -> bool {
    attributes.get("_hidden").is_some_and(|hidden| hidden == "1")
}
