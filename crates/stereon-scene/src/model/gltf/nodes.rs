//! Walks a glTF scene's nodes and finds where each mesh is placed, in double precision.

use glam::{DMat4, DQuat, DVec3, DVec4};
use gltf_json::{Index, Mesh, Node};
use serde_json::Value;

use super::document::Document;
use crate::model::error::{Problem, Result, Warnings};

/// The meshes of the default scene with their transforms. Without a scene, all nodes are drawn;
/// without nodes, all meshes.
pub(super) fn instances(
    document: &Document,
    warnings: &mut Warnings,
) -> Result<Vec<(Index<Mesh>, DMat4)>> {
    let root = &document.root;
    if root.nodes.is_empty() && root.scenes.iter().all(|scene| scene.nodes.is_empty()) {
        return Ok((0..root.meshes.len() as u32)
            .map(|i| (Index::new(i), DMat4::IDENTITY))
            .collect());
    }
    let tops = match root.scene.or((!root.scenes.is_empty()).then(|| Index::new(0))) {
        Some(scene) => document.get(scene, "scene")?.nodes.clone(),
        None => without_parent(&root.nodes),
    };

    // An explicit stack, since a chain of nodes can be deeper than the thread's.
    let mut stack: Vec<_> = tops.into_iter().rev().map(|top| (top, DMat4::IDENTITY)).collect();
    let mut visited = vec![false; root.nodes.len()];
    let mut instances = Vec::new();
    while let Some((index, parent)) = stack.pop() {
        let node = document.get(index, "node")?;
        if std::mem::replace(&mut visited[index.value()], true) {
            return Err(Problem::new(format!(
                "node {index} is its own ancestor or has two parents"
            )));
        }
        let transform = parent * local_transform(&document.raw_nodes[index.value()]);
        instances.extend(node.mesh.map(|mesh| (mesh, transform)));
        stack.extend(node.children.iter().flatten().rev().map(|&child| (child, transform)));
        if node.skin.is_some() {
            warnings.add("Skins are not applied. Drawing the bind pose.");
        }
    }
    Ok(instances)
}

fn without_parent(nodes: &[Node]) -> Vec<Index<Node>> {
    let mut is_top = vec![true; nodes.len()];
    for child in nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        if let Some(is_top) = is_top.get_mut(child.value()) {
            *is_top = false;
        }
    }
    (0..).zip(is_top).filter(|&(_, is_top)| is_top).map(|(index, _)| Index::new(index)).collect()
}

fn local_transform(node: &Value) -> DMat4 {
    if let Some(columns) = array(&node["matrix"]) {
        return DMat4::from_cols_array(&columns);
    }
    let rotation = array(&node["rotation"]).and_then(|xyzw| DVec4::from(xyzw).try_normalize());
    DMat4::from_scale_rotation_translation(
        array(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        array(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
    )
}

fn array<const N: usize>(value: &Value) -> Option<[f64; N]> {
    value.as_array()?.iter().filter_map(Value::as_f64).collect::<Vec<_>>().try_into().ok()
}
