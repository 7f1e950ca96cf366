//! Reads glTF accessors of any component type, in place, after checking that they fit their data.

use glam::DVec4;
use gltf_json::Index;
use gltf_json::accessor::{ComponentType, Type};
use gltf_json::buffer::View;
use gltf_json::validation::Checked::Valid;

use super::buffers::{self, Buffers};
use crate::model::error::{Problem, Result};

#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    width: usize,
    normalized: bool,
}

/// Elements in a buffer view, all known to lie inside it.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    layout: Layout,
}

impl<'a> Elements<'a> {
    fn new(
        buffers: &'a Buffers,
        view: Index<View>,
        offset: u64,
        count: u64,
        layout: Layout,
    ) -> Result<Self> {
        let (bytes, stride) = buffers.view(view)?;
        let size = layout.component.size() * layout.width;
        let stride = stride.unwrap_or(size);
        if stride < size {
            return Err(Problem::new(format!(
                "a stride of {stride} is too short for {size} bytes"
            )));
        }
        let last = count.checked_sub(1);
        let length =
            last.map_or(0, |last| last.saturating_mul(stride as u64).saturating_add(size as u64));
        let bytes = buffers::slice(bytes, offset, length).ok_or_else(|| {
            Problem::new(format!(
                "{count} elements from byte {offset} do not fit in \
                 the {} bytes of buffer view {view}",
                bytes.len()
            ))
        })?;
        Ok(Self { bytes, stride, layout })
    }

    fn get(&self, index: usize) -> DVec4 {
        let Layout { component, width, normalized } = self.layout;
        let fields = self.bytes[index * self.stride..].chunks_exact(component.size()).take(width);
        let mut values = [0.0; 4];
        for (value, field) in values.iter_mut().zip(fields) {
            let bits = field.iter().rfold(0, |bits: u32, &byte| bits << 8 | u32::from(byte));
            let (number, full): (f64, Option<f64>) = match component {
                ComponentType::I8 => ((bits as i8).into(), Some(127.0)),
                ComponentType::U8 => (bits.into(), Some(255.0)),
                ComponentType::I16 => ((bits as i16).into(), Some(32767.0)),
                ComponentType::U16 => (bits.into(), Some(65535.0)),
                ComponentType::U32 => (bits.into(), None),
                ComponentType::F32 => (f32::from_bits(bits).into(), None),
            };
            *value = full.filter(|_| normalized).map_or(number, |full| (number / full).max(-1.0));
        }
        values.into()
    }
}

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// The number of components, from 1 to 4.
    pub width: usize,
    /// Zeros if absent.
    dense: Option<Elements<'a>>,
    /// The numbers of the replaced elements, each with its place among the replacements; sorted.
    sparse: Option<(Vec<(u32, u32)>, Elements<'a>)>,
}

impl<'a> Accessor<'a> {
    pub fn new(json: &gltf_json::Accessor, buffers: &'a Buffers) -> Result<Self> {
        let unknown = || Problem::new("the componentType is not one of glTF's");
        let Valid(component) = json.component_type else { return Err(unknown()) };
        let width = match json.type_ {
            Valid(kind @ (Type::Scalar | Type::Vec2 | Type::Vec3 | Type::Vec4)) => {
                kind.multiplicity()
            }
            _ => return Err(Problem::new("the type is not a scalar or a vector")),
        };
        let layout = Layout { component: component.0, width, normalized: json.normalized };
        let count = u32::try_from(json.count.0)
            .map_err(|_| Problem::new(format!("a count of {} is too large", json.count.0)))?;
        let offset = json.byte_offset.unwrap_or_default().0;
        let dense =
            json.buffer_view.map(|view| Elements::new(buffers, view, offset, count.into(), layout));

        let sparse = json.sparse.as_ref().map(|sparse| {
            let (at, to, replaced) = (&sparse.indices, &sparse.values, sparse.count.0);
            let Valid(component) = at.component_type else { return Err(unknown()) };
            let scalar = Layout { component: component.0, width: 1, normalized: false };
            let numbers =
                Elements::new(buffers, at.buffer_view, at.byte_offset.0, replaced, scalar)?;
            let values =
                Elements::new(buffers, to.buffer_view, to.byte_offset.0, replaced, layout)?;
            let mut places: Vec<_> = (0..replaced as usize)
                .map(|place| (numbers.get(place).x as u32, place as u32))
                .collect();
            places.sort_unstable();
            match places.last() {
                Some(&(last, _)) if last >= count => Err(Problem::new(format!(
                    "sparse index {last} is not below the count, {count}"
                ))),
                _ => Ok((places, values)),
            }
        });
        Ok(Self {
            count: count as usize,
            width,
            dense: dense.transpose()?,
            sparse: sparse.transpose()?,
        })
    }

    /// An element below `count`, padded with zeros.
    pub fn get(&self, index: usize) -> DVec4 {
        if let Some((places, values)) = &self.sparse
            && let Ok(found) = places.binary_search_by_key(&index, |place| place.0 as usize)
        {
            return values.get(places[found].1 as usize);
        }
        self.dense.map_or(DVec4::ZERO, |dense| dense.get(index))
    }
}
