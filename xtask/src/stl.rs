//! Writing triangles as STL.

use glam::Vec3;

fn normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a).normalize()
}

pub fn ascii(name: &str, triangles: &[[Vec3; 3]]) -> String {
    let spell = |Vec3 { x, y, z }| format!("{x:e} {y:e} {z:e}");
    let mut text = format!("solid {name}\n");
    for &triangle in triangles {
        text += &format!("  facet normal {}\n", spell(normal(triangle)));
        let corners = triangle.map(|corner| format!("      vertex {}\n", spell(corner)));
        text += &format!("    outer loop\n{}    endloop\n", corners.concat());
        text += "  endfacet\n";
    }
    text + &format!("endsolid {name}\n")
}

/// Binary STL whose header begins with "solid", as the headers of many CAD programs do.
pub fn binary(name: &str, triangles: &[[Vec3; 3]]) -> Vec<u8> {
    let mut bytes = format!("{:80.80}", format!("solid {name}")).into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for &triangle in triangles {
        for vector in [normal(triangle)].into_iter().chain(triangle) {
            bytes.extend(vector.to_array().into_iter().flat_map(f32::to_le_bytes));
        }
        bytes.extend([0, 0]);
    }
    bytes
}
