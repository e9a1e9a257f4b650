//! A type's place in the hierarchy: its supertypes in layers above it, and its subtypes below.

use sortal_order::Order;
use sortal_structures::{Hierarchy, Type};

use crate::canvas::{Canvas, Ink};

const MAX_SUPERTYPES: usize = 24;
const MAX_SUBTYPES: usize = 60;
const LEVEL: f32 = 46.0;
const BOX_HEIGHT: f32 = 20.0;
const GAP: f32 = 12.0;
/// Subtypes that take more room than this go in a column.
const MAX_ROW_WIDTH: f32 = 700.0;

/// A type's box in a layer, or else the line that passes through the layer on its way down from the type.
#[derive(Clone, Copy)]
struct Slot {
    ty: Type,
    is_box: bool,
    x: f32,
}

impl Slot {
    fn of(ty: Type) -> Self {
        Self { ty, is_box: true, x: 0.0 }
    }

    fn width(self, types: &Hierarchy) -> f32 {
        if self.is_box { Ink::Type.width(types.name(self.ty)) + 12.0 } else { 0.0 }
    }

    /// The slots of the layer above that it hangs from.
    fn hooks(self, types: &Hierarchy, above: &[Self]) -> Vec<f32> {
        let holds =
            |slot: &&Self| if self.is_box { types.parents(self.ty).contains(&slot.ty) } else { slot.ty == self.ty };
        above.iter().filter(holds).map(|slot| slot.x).collect()
    }

    fn draw(self, canvas: &mut Canvas, types: &Hierarchy, y: f32, ink: Ink) {
        if !self.is_box {
            return canvas.line(Ink::Faint, &[(self.x, y), (self.x, y + BOX_HEIGHT)]);
        }
        canvas.open("type", types.name(self.ty));
        canvas.frame(Some(ink), self.x - self.width(types) / 2.0, y, self.width(types), BOX_HEIGHT);
        canvas.centred_text(Ink::Plain, self.x, y + BOX_HEIGHT / 2.0, types.name(self.ty));
        canvas.close();
    }
}

/// Draws the nearest supertypes and the immediate subtypes, as the grammar declares them.
pub fn svg_hierarchy(types: &Hierarchy, focus: Type) -> String {
    let row_width = |row: &[Slot]| row.iter().map(|slot| slot.width(types) + GAP).sum::<f32>();
    let supertypes = layers(types, focus);
    let with_lines = |level: usize| {
        let has_child_below =
            |ty: &&Type| supertypes[level + 1..].iter().flatten().any(|&child| types.parents(child).contains(ty));
        let lines = supertypes[..level]
            .iter()
            .flatten()
            .filter(has_child_below)
            .map(|&ty| Slot { is_box: false, ..Slot::of(ty) });
        supertypes[level].iter().copied().map(Slot::of).chain(lines).collect()
    };
    let mut rows: Vec<Vec<Slot>> = (0..supertypes.len()).map(with_lines).collect();
    let is_child = |&ty: &Type| !types.is_added(ty) && types.parents(ty).contains(&focus);
    let mut column: Vec<Slot> = types.subtypes(focus).filter(is_child).map(Slot::of).collect();
    column.order_by_key(|slot| types.name(slot.ty));
    if !column.is_empty() && row_width(&column) <= MAX_ROW_WIDTH {
        rows.push(std::mem::take(&mut column));
    }

    let middle = rows.iter().map(|row| row_width(row)).fold(0.0, f32::max) / 2.0;
    let (mut canvas, mut above, shown) = (Canvas::default(), Vec::new(), supertypes.concat());
    let stem_top = (rows.len() - 1) as f32 * LEVEL + BOX_HEIGHT;
    for (level, mut row) in rows.into_iter().enumerate() {
        // Standing under what it hangs from keeps a slot's lines from crossing others.
        let pull = |slot: &Slot| {
            let hooks = slot.hooks(types, &above);
            if hooks.is_empty() { middle } else { hooks.iter().sum::<f32>() / hooks.len() as f32 }
        };
        row.order_by(|a, b| pull(a).total_cmp(&pull(b)));
        let (mut left, y) = (middle - row_width(&row) / 2.0, level as f32 * LEVEL);
        for slot in &mut row {
            slot.x = left + (slot.width(types) + GAP) / 2.0;
            left += slot.width(types) + GAP;
            for hook in slot.hooks(types, &above) {
                canvas.line(Ink::Faint, &[(hook, y - LEVEL + BOX_HEIGHT), (slot.x, y)]);
            }
            if slot.is_box && types.parents(slot.ty).iter().any(|parent| !shown.contains(parent)) {
                canvas.centred_text(Ink::Faint, slot.x + slot.width(types) / 2.0 - 6.0, y - 6.0, "⋮");
            }
            slot.draw(&mut canvas, types, y, if slot.ty == focus { Ink::Tag } else { Ink::Type });
        }
        above = row;
    }

    let (mut width, mut height) = (2.0 * middle, stem_top);
    for slot in column.iter().take(MAX_SUBTYPES) {
        let y = height + 4.0;
        canvas.line(
            Ink::Faint,
            &[(middle, stem_top), (middle, y + BOX_HEIGHT / 2.0), (middle + GAP, y + BOX_HEIGHT / 2.0)],
        );
        Slot { x: middle + GAP + slot.width(types) / 2.0, ..*slot }.draw(&mut canvas, types, y, Ink::Type);
        (width, height) = (width.max(middle + GAP + slot.width(types)), y + BOX_HEIGHT);
    }
    if column.len() > MAX_SUBTYPES {
        canvas.text(
            Ink::Faint,
            middle + GAP,
            height + BOX_HEIGHT / 2.0,
            &format!("and {} more", column.len() - MAX_SUBTYPES),
        );
        height += BOX_HEIGHT;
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
    shown.order_by(|a, b| b.cmp(a));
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
