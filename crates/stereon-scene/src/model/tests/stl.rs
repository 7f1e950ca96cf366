//! ASCII and binary STL.

use super::*;

const ASCII: &str = "solid\nfacet normal 1 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\n\
                     vertex 0 3 0\nendloop\nendfacet\nendsolid\n";

fn binary(count: u32) -> Vec<u8> {
    let floats = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0].map(f32::to_le_bytes);
    let header = format!("{:80}", "solid, but binary");
    [header.as_bytes(), &count.to_le_bytes(), floats.as_flattened(), &[0, 0]].concat()
}

#[test]
fn normals_come_from_the_winding_in_every_spelling() {
    let padded = [binary(1), b"\r\n".to_vec()].concat();
    for bytes in [ASCII.into(), ASCII.to_uppercase().into(), binary(1), binary(0), padded] {
        let model = load("a.stl", bytes).unwrap();
        assert_near(areas(&model)[0].into(), [0.0, 0.0, 3.0]);
        assert_eq!(model.vertices[0].normal, [0.0, 0.0, 1.0]);
    }
}

#[test]
fn every_solid_is_read() {
    assert_eq!(load("a.stl", ASCII.repeat(3)).unwrap().triangle_count(), 3);
}

#[test]
fn a_file_that_is_cut_short_is_noticed() {
    assert_refused(load("a.stl", binary(4_000_000_000)), "claims 4000000000 triangles");
    assert_refused(load("a.stl", &ASCII[..48]), "line 4: the file ends inside a facet");
    assert_warns(&load("a.stl", ASCII.replace("endsolid", "")).unwrap(), "cut short");
}

#[test]
fn a_facet_needs_three_vertices() {
    assert_refused(load("a.stl", ASCII.replace("vertex 2 0 0", "")), "line 8: the facet has 2");
}

#[test]
fn damage_never_panics() {
    damage("a.stl", ASCII.as_bytes());
    damage("a.stl", &binary(1));
}
