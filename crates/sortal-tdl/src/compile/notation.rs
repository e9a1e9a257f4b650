//! The types that the configuration gives to the notation for lists.

use sortal_grammar::{Diagnostic, fold_case, suggest};

use super::Compiler;
use crate::syntax::{LIST_TYPES, Op, TYPES};

/// For each of [`LIST_TYPES`], the position in `LIST_FEATURES` of a feature that it must be able to have.
const NEEDED: [Option<usize>; 4] = [None, Some(0), None, Some(2)];

impl Compiler<'_> {
    /// A wrong one would spoil every list, and be lost among the messages about those. So it ends the compilation.
    pub(super) fn check_notation(&mut self) -> Option<()> {
        let (syntax, signature) = (self.syntax, &self.signature);
        let mut is_sound = true;
        for (symbol, (key, _)) in LIST_TYPES.into_iter().enumerate() {
            let Some(setting) = syntax.settings.get(key).filter(|setting| !setting.values.is_empty()) else { continue };
            let (name, feature) = (&setting.values[0], NEEDED[symbol].and_then(|at| self.meanings.features[at]));
            let (cause, help) = match (self.meanings.types[symbol], feature) {
                (None, _) if syntax.skipped.find(&fold_case(name)).is_none() => {
                    ("is not defined".to_owned(), suggest(name, signature.types().map(|ty| signature.name(ty))))
                }
                (Some(ty), Some(feature))
                    if !self.types.is_harmed(ty) && signature.unify(ty, signature.introducer(feature)).is_none() =>
                {
                    let help = format!("did you mean `{}`?", signature.name(signature.introducer(feature)));
                    (format!("cannot have `{}`", signature.feature_name(feature)), Some(help))
                }
                _ => continue,
            };
            let pieces = syntax.items(TYPES).iter().flat_map(|item| &item.pieces);
            if pieces.flat_map(|piece| syntax.terms_of(piece)).any(|term| term.op == Op::Type(symbol as u32)) {
                let message = format!("`{key}` names the type `{name}`, which {cause}");
                self.report.add(Diagnostic::error(setting.location, message).with_help(help));
                is_sound = false;
            }
        }
        is_sound.then_some(())
    }
}
