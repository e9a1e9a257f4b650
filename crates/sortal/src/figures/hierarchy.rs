//! A type's place in the hierarchy: its supertypes in layers above it, and its subtypes below.

use sortal_structures::{Hierarchy, Type};

use super::canvas::{Canvas, Ink};

const MAX_SUPERTYPES: usize = 24;
const MAX_SUBTYPES: usize = 60;
const LEVEL: f32 = 46.0;
const BOX_HEIGHT: f32 = 20.0;
const GAP: f32 = 12.0;
/// Subtypes that take more room than this go in a column.
const MAX_ROW_WIDTH: f32 = 700.0;

/// Draws the nearest supertypes and the immediate subtypes, as the grammar declares them.
pub fn hierarchy(types: &Hierarchy, focus: Type) -> String {
    let box_width = |ty: Type| Ink::Type.width(types.name(ty)) + 12.0;
    let row_width = |row: &[Type]| row.iter().map(|&ty| box_width(ty) + GAP).sum::<f32>();
    let mut layers = layers(types, focus);
    let is_child = |&ty: &Type| !types.is_added(ty) && types.parents(ty).contains(&focus);
    let mut column: Vec<Type> = types.subtypes(focus).filter(is_child).collect();
    column.sort_by_key(|&ty| types.name(ty));
    if !column.is_empty() && row_width(&column) <= MAX_ROW_WIDTH {
        layers.push(std::mem::take(&mut column));
    }
    let left_out = column.split_off(column.len().min(MAX_SUBTYPES)).len();

    let middle = layers.iter().map(|row| row_width(row)).fold(0.0, f32::max) / 2.0;
    let mut placed: Vec<(Type, f32, f32)> = Vec::new();
    for (level, row) in layers.iter_mut().enumerate() {
        // Standing under its parents keeps a type's lines from crossing others.
        let pull = |ty: Type| {
            let above = placed.iter().filter(|(parent, ..)| types.parents(ty).contains(parent));
            let (sum, count) = above.fold((0.0, 0.0), |(sum, count), &(_, x, _)| (sum + x, count + 1.0));
            if count > 0.0 { sum / count } else { middle }
        };
        row.sort_by(|&a, &b| pull(a).total_cmp(&pull(b)));
        let mut left = middle - row_width(row) / 2.0;
        for &ty in row.iter() {
            placed.push((ty, left + (box_width(ty) + GAP) / 2.0, level as f32 * LEVEL));
            left += box_width(ty) + GAP;
        }
    }

    let mut canvas = Canvas::default();
    for &(ty, x, y) in &placed {
        let parents = placed.iter().filter(|(parent, ..)| types.parents(ty).contains(parent));
        parents.for_each(|&(_, from_x, from_y)| canvas.line(Ink::Faint, &[(from_x, from_y + BOX_HEIGHT), (x, y)]));
        if types.parents(ty).iter().any(|parent| placed.iter().all(|(shown, ..)| shown != parent)) {
            canvas.centred_text(Ink::Faint, x + box_width(ty) / 2.0 - 6.0, y - 6.0, "⋮");
        }
    }
    let stem_top = (layers.len() - 1) as f32 * LEVEL + BOX_HEIGHT;
    let (mut width, mut height) = (2.0 * middle, stem_top);
    for &ty in &column {
        height += BOX_HEIGHT + 4.0;
        let y = height - BOX_HEIGHT / 2.0;
        canvas.line(Ink::Faint, &[(middle, stem_top), (middle, y), (middle + GAP, y)]);
        placed.push((ty, middle + GAP + box_width(ty) / 2.0, height - BOX_HEIGHT));
        width = width.max(middle + GAP + box_width(ty));
    }
    if left_out > 0 {
        height += BOX_HEIGHT;
        canvas.text(Ink::Faint, middle + GAP, height - BOX_HEIGHT / 2.0, &format!("and {left_out} more"));
    }
    for (ty, x, y) in placed {
        canvas.open("type", types.name(ty));
        let ink = if ty == focus { Ink::Tag } else { Ink::Type };
        canvas.frame(Some(ink), x - box_width(ty) / 2.0, y, box_width(ty), BOX_HEIGHT);
        canvas.centred_text(Ink::Plain, x, y + BOX_HEIGHT / 2.0, types.name(ty));
        canvas.close();
    }
    canvas.finish("hierarchy", width, height)
}

/// The type and its nearest supertypes, each in a layer above all its subtypes.
fn layers(types: &Hierarchy, focus: Type) -> Vec<Vec<Type>> {
    let (mut shown, mut next) = (vec![focus], 0);
    while let Some(&ty) = shown.get(next) {
        for &parent in types.parents(ty) {
            if !shown.contains(&parent) && (ty == focus || shown.len() <= MAX_SUPERTYPES) {
                shown.push(parent);
            }
        }
        next += 1;
    }
    // A type is numbered after its supertypes.
    shown.sort_unstable_by(|a, b| b.cmp(a));
    let mut layers: Vec<Vec<Type>> = Vec::new();
    for ty in shown {
        let has_child = |layer: &Vec<Type>| layer.iter().any(|&child| types.parents(child).contains(&ty));
        let level = layers.iter().rposition(has_child).map_or(0, |below| below + 1);
        layers.resize(layers.len().max(level + 1), Vec::new());
        layers[level].push(ty);
    }
    layers.reverse();
    layers
}
