//! The table of operators, which `op/3` extends.

use rustc_hash::FxHashMap;

const PROLOG: &[(u16, &str, &str)] = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous multifile initialization meta_predicate"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (500, "yfx", "+ - /\\ \\/ xor"),
    (400, "yfx", "* / // mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

const ALE: &[(u16, &str, &str)] = &[
    (1175, "xfx", "rule lex_rule"),
    (1175, "fx", "semantics"),
    (1160, "xfx", "morphs"),
    (1150, "xfx", "===> ---> macro +++> if"),
    (1150, "fx", "empty"),
    (1125, "xfx", "**>"),
    (1125, "fx", "mgsat"),
    (1100, "fx", "macro query rule lex_rule show_clause rec lex gen"),
    (950, "xfx", "when"),
    (900, "xfx", "cons sub becomes"),
    (800, "xfx", "goal intro"),
    (800, "xfy", ":"),
    (800, "fx", "show_type"),
    (775, "fx", "=\\="),
    (700, "xfx", "=@"),
    (500, "fx", "no_write_type no_write_feat"),
    (375, "fx", "a_ @"),
];

/// Read only so that the constructs can be refused by name.
const TRALE: &[(u16, &str, &str)] = &[
    (1190, "xfx", "do"),
    (1185, "fx", "forall"),
    (1175, "xfx", "##"),
    (1150, "xfx", "*> := ~~> <=>"),
    (1150, "fx", "fun"),
];

/// An operator's priority, and the highest that each operand may have.
#[derive(Debug, Clone, Copy)]
pub struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

/// The roles of one name.
#[derive(Debug, Clone, Copy, Default)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

#[derive(Debug, Clone)]
pub struct Operators(FxHashMap<Box<str>, Roles>);

impl Default for Operators {
    fn default() -> Self {
        let mut operators = Self(FxHashMap::default());
        for &(priority, kind, names) in [PROLOG, ALE, TRALE].into_iter().flatten() {
            names.split(' ').for_each(|name| _ = operators.define(priority, kind, name));
        }
        operators
    }
}

impl Operators {
    /// Does what `op/3` does, and says whether `priority` and `kind` are valid.
    pub fn define(&mut self, priority: u16, kind: &str, name: &str) -> bool {
        let operand = |loose: bool| priority.saturating_sub(u16::from(!loose));
        let operator = Operator { priority, left: operand(kind.starts_with('y')), right: operand(kind.ends_with('y')) };
        let roles = self.0.entry(name.into()).or_default();
        let role = match kind {
            _ if priority > 1200 => return false,
            "fx" | "fy" => &mut roles.prefix,
            "xfx" | "xfy" | "yfx" => &mut roles.infix,
            "xf" | "yf" => &mut roles.postfix,
            _ => return false,
        };
        *role = (priority != 0).then_some(operator);
        true
    }

    pub fn roles(&self, name: &str) -> Roles {
        self.0.get(name).copied().unwrap_or_default()
    }
}
