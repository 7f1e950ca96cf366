//! Reads glTF 2 and GLB, and flattens the default scene into one mesh.
//!
//! `gltf_json` parses the document. The `gltf` crate's readers are left out: they take positions
//! only as floats, and they and its validator panic on some broken files.

mod accessor;
mod buffers;
mod document;
mod material;
mod nodes;

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use glam::{DMat3, DMat4, DVec3, Vec2, Vec4};
use gltf_json::Index;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::Topology;
use super::error::{Problem, Result};
use super::mesh::{self, Mesh, SourceVertex};
use accessor::Accessor;
use buffers::Buffers;
use document::Document;
use material::Materials;

/// Instances and accessors without data let a small file describe an enormous mesh. A scene may
/// have this many indices, and a few more for each byte that is stored.
const FREE_INDICES: u64 = 1 << 23;
const INDICES_PER_BYTE: u64 = 4;

pub(super) fn read(bytes: &[u8], path: &Path) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let document = Document::parse(bytes, &mut mesh.warnings)?;
    let instances = nodes::instances(&document, &mut mesh.warnings)?;
    let buffers = Buffers::load(&document, path);
    check_size(&document, &instances, bytes.len() as u64 + buffers.external_size)?;

    let materials = Materials::new(&document, &buffers, path);
    let accessors = HashMap::new();
    let mut reader = Reader { document: &document, buffers: &buffers, materials, accessors, mesh };
    for (index, transform) in instances {
        let json = document.get(index, "mesh")?;
        if json.weights.iter().flatten().any(|&weight| weight != 0.0) {
            reader.mesh.warnings.add("Morph targets are not applied. Drawing the base shape.");
        }
        for (number, primitive) in json.primitives.iter().enumerate() {
            reader
                .draw(primitive, transform)
                .map_err(|problem| problem.at(format_args!("mesh {index}, primitive {number}")))?;
        }
    }
    Ok(reader.mesh)
}

fn check_size(
    document: &Document,
    instances: &[(Index<gltf_json::Mesh>, DMat4)],
    stored: u64,
) -> Result<()> {
    let primitive_size = |primitive: &Primitive| {
        let positions = primitive.attributes.get(&Valid(Semantic::Positions)).copied();
        let accessor = primitive.indices.or(positions).and_then(|index| document.root.get(index));
        // Even an empty primitive takes time.
        accessor.map_or(0, |accessor| accessor.count.0).max(16)
    };
    let mesh_size = |mesh: &gltf_json::Mesh| {
        mesh.primitives.iter().map(primitive_size).fold(0, u64::saturating_add)
    };
    let sizes: Vec<u64> = document.root.meshes.iter().map(mesh_size).collect();
    let placed = instances.iter().filter_map(|(mesh, _)| sizes.get(mesh.value()).copied());
    let total = placed.fold(0, u64::saturating_add);
    let limit = FREE_INDICES + INDICES_PER_BYTE * stored;
    if total <= limit {
        return Ok(());
    }
    Err(Problem::new(format!(
        "the scene claims {total} indices, and the limit for a model of {stored} bytes is {limit}"
    ))
    .remedy("Check the accessors' counts, or export the model with fewer instances."))
}

struct Reader<'a> {
    document: &'a Document<'a>,
    buffers: &'a Buffers<'a>,
    materials: Materials<'a>,
    accessors: HashMap<usize, Rc<Accessor<'a>>>,
    mesh: Mesh,
}

impl<'a> Reader<'a> {
    fn accessor(
        &mut self,
        index: Index<gltf_json::Accessor>,
        widths: &[usize],
    ) -> Result<Rc<Accessor<'a>>> {
        let place = |problem: Problem| problem.at(format_args!("accessor {index}"));
        let accessor = match self.accessors.get(&index.value()) {
            Some(known) => known.clone(),
            None => {
                let json = self.document.get(index, "accessor")?;
                let accessor = Rc::new(Accessor::new(json, self.buffers).map_err(place)?);
                self.accessors.entry(index.value()).or_insert(accessor).clone()
            }
        };
        if !widths.contains(&accessor.width) {
            let cause =
                format!("its elements have {} components, not {}", accessor.width, widths[0]);
            return Err(place(Problem::new(cause)));
        }
        Ok(accessor)
    }

    /// An attribute of a primitive, if it has it, which must cover `count` vertices.
    fn attribute(
        &mut self,
        primitive: &Primitive,
        semantic: Semantic,
        widths: &[usize],
        count: usize,
    ) -> Result<Option<Rc<Accessor<'a>>>> {
        let Some(&index) = primitive.attributes.get(&Valid(semantic)) else { return Ok(None) };
        let accessor = self.accessor(index, widths)?;
        if accessor.count < count {
            let cause =
                format!("accessor {index} has {} elements for {count} vertices", accessor.count);
            return Err(Problem::new(cause));
        }
        Ok(Some(accessor))
    }

    fn draw(&mut self, primitive: &Primitive, transform: DMat4) -> Result<()> {
        let Valid(mode) = primitive.mode else {
            return Err(Problem::new("the mode is not a number from 0 to 6"));
        };
        let Some(positions) = self.attribute(primitive, Semantic::Positions, &[3], 0)? else {
            self.mesh.warnings.add("Skipping a primitive that has no positions.");
            return Ok(());
        };
        let count = positions.count;
        let material = self.materials.get(primitive.material, &mut self.mesh)?;
        let normals = self.attribute(primitive, Semantic::Normals, &[3], count)?;
        let colors = self.attribute(primitive, Semantic::Colors(0), &[3, 4], count)?;
        let uvs = self.attribute(primitive, Semantic::TexCoords(material.uv_set), &[2], count)?;
        let order = primitive.indices.map(|index| self.accessor(index, &[1])).transpose()?;

        // The inverse transpose up to its scale, which exists even if the transform flattens.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(transform);
        let mirrored = x.cross(y).dot(z) < 0.0;
        let sign = if mirrored { -1.0 } else { 1.0 };
        let normal_transform = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * sign;
        let vertex = |index: usize| {
            let color = colors.as_ref().map_or(Vec4::ONE, |colors| match colors.width {
                3 => colors.get(index).with_w(1.0).as_vec4(),
                _ => colors.get(index).as_vec4(),
            }) * material.color;
            let normal = normals.as_ref().map_or(DVec3::ZERO, |n| n.get(index).truncate());
            let uv = uvs
                .as_ref()
                .map_or(Vec2::ZERO, |uvs| uvs.get(index).truncate().truncate().as_vec2());
            let position = mesh::checked_position(positions.get(index).truncate())?;
            Ok(SourceVertex {
                position: (transform * position.extend(1.0)).truncate(),
                normal: normal_transform * normal,
                uv: material.uv_transform.transform_point2(uv),
                color: if material.opaque { color.with_w(1.0) } else { color },
            })
        };

        // Only the vertices in use are copied, since many primitives may share one large accessor.
        let mut copied = HashMap::new();
        let mut indices = Vec::new();
        for place in 0..order.as_ref().map_or(count, |order| order.count) {
            let source = match &order {
                Some(order) => mesh::checked_index(order.get(place).x, count)? as usize,
                None => place,
            };
            let mut copy = || {
                vertex(source)
                    .and_then(|vertex| self.mesh.push(vertex))
                    .map_err(|problem| problem.at(format_args!("vertex {source}")))
            };
            indices.push(match copied.get(&source) {
                Some(&index) => index,
                None if order.is_none() => copy()?,
                None => *copied.entry(source).or_insert(copy()?),
            });
        }
        let texture = material.texture.filter(|_| uvs.is_some());
        assemble(&mut self.mesh, mode, texture, indices, mirrored);
        Ok(())
    }
}

/// Unrolls a primitive. A mirror reverses the winding, which is turned back here.
fn assemble(
    mesh: &mut Mesh,
    mode: Mode,
    texture: Option<usize>,
    mut indices: Vec<u32>,
    mirrored: bool,
) {
    let group = match mode {
        Mode::Triangles => 3,
        Mode::Lines => 2,
        _ => 1,
    };
    if !indices.len().is_multiple_of(group) {
        mesh.warnings.add("Skipping an incomplete triangle or line at the end of a primitive.");
        indices.truncate(indices.len() / group * group);
    }
    let Some(&first) = indices.first() else { return };
    let facing = |[a, b, c]: [u32; 3]| if mirrored { [a, c, b] } else { [a, b, c] };
    match mode {
        Mode::Points => mesh.add(Topology::Points, texture, indices),
        Mode::Lines => mesh.add(Topology::Lines, texture, indices),
        Mode::LineStrip => mesh.add_polyline(texture, &indices),
        Mode::LineLoop => {
            indices.push(first);
            mesh.add_polyline(texture, &indices);
        }
        Mode::Triangles => {
            mesh.add(
                Topology::Triangles,
                texture,
                indices.as_chunks().0.iter().copied().flat_map(facing),
            );
        }
        Mode::TriangleFan => {
            let fan = indices[1..].windows(2).map(|edge| [first, edge[0], edge[1]]);
            mesh.add(Topology::Triangles, texture, fan.flat_map(facing));
        }
        Mode::TriangleStrip => {
            // One more vertex at the start swaps the odd triangles for the even ones.
            if mirrored {
                indices.insert(0, first);
            }
            mesh.add_strip(texture, &indices);
        }
    }
}
