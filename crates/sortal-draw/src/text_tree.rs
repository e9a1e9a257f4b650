//! Trees as text.

use unicode_width::UnicodeWidthStr;

use sortal_grammar::LabelledTree;

/// The space between neighbouring subtrees.
const GAP: usize = 2;

/// The tree from the top down if it fits in `width` columns, and else as an outline. There is no last line end.
pub fn text_tree(tree: &LabelledTree, width: usize) -> String {
    let lines = top_down(tree, width).map(|block| block.lines).unwrap_or_else(|| {
        let mut lines = Vec::new();
        outline(tree, "", "", &mut lines);
        lines
    });
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

/// Lines of equal width, and the column at which a branch from above arrives.
struct Block {
    lines: Vec<String>,
    width: usize,
    stem: usize,
}

impl Block {
    fn word(text: &str) -> Self {
        let width = text.width().max(1);
        Self { lines: vec![pad(text, 0, width)], width, stem: (width - 1) / 2 }
    }

    /// Sets blocks side by side, under a label.
    fn join(label: &str, blocks: &[Self]) -> Self {
        let mut lines = vec![String::new(); blocks.iter().map(|block| block.lines.len()).max().unwrap_or(0)];
        let (mut stems, mut width) = (Vec::new(), 0);
        for block in blocks {
            let gap = if stems.is_empty() { 0 } else { GAP };
            stems.push(width + gap + block.stem);
            width += gap + block.width;
            for (row, line) in lines.iter_mut().enumerate() {
                *line += &pad(block.lines.get(row).map_or("", String::as_str), gap, gap + block.width);
            }
        }
        let (left, right) = (stems[0], stems[stems.len() - 1]);
        let stem = (left + right) / 2;
        let branch = |column| match (column == stem, stems.contains(&column)) {
            _ if left == right => '│',
            _ if column == left => '┌',
            _ if column == right => '┐',
            (true, true) => '┼',
            (true, false) => '┴',
            (false, true) => '┬',
            (false, false) => '─',
        };
        lines.insert(0, pad(&(left..=right).map(branch).collect::<String>(), left, width));

        let head = Self::word(label);
        let shift = head.stem.saturating_sub(stem);
        let label_start = stem + shift - head.stem;
        let width = (width + shift).max(label_start + head.width);
        let below = lines.iter().map(|line| pad(line, shift, width));
        Self { lines: [pad(label, label_start, width)].into_iter().chain(below).collect(), width, stem: stem + shift }
    }
}

fn pad(text: &str, before: usize, width: usize) -> String {
    format!("{:before$}{text}{:after$}", "", "", after = width.saturating_sub(before + text.width()))
}

fn top_down(tree: &LabelledTree, width: usize) -> Option<Block> {
    let block = match (tree.form.as_deref(), &tree.daughters[..]) {
        (Some(form), _) => Block::join(&tree.label, &[Block::word(form)]),
        (None, []) => Block::word(&tree.label),
        // An inflected word would otherwise show its label twice.
        (None, [only]) if only.label == tree.label && only.form.as_deref().is_some() => top_down(only, width)?,
        (None, daughters) => {
            let blocks: Option<Vec<_>> = daughters.iter().map(|daughter| top_down(daughter, width)).collect();
            Block::join(&tree.label, &blocks?)
        }
    };
    (block.width <= width).then_some(block)
}

fn outline(tree: &LabelledTree, own_prefix: &str, prefix: &str, lines: &mut Vec<String>) {
    let name = if tree.name == tree.label { String::new() } else { format!(" ({})", tree.name) };
    lines.push(format!("{own_prefix}{}{name}  {}", tree.label, tree.form.as_deref().unwrap_or_default()));
    for (number, daughter) in tree.daughters.iter().enumerate() {
        let (branch, below) =
            if number + 1 == tree.daughters.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        outline(daughter, &format!("{prefix}{branch}"), &format!("{prefix}{below}"), lines);
    }
}
