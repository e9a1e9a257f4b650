//! Features that exist only by a slip.
//!
//! A name at the top level of a type introduces a feature, so a misspelt one is no error, and what is said under it has
//! no effect. Many sound features are written only once, and many are spelled like another. It takes both to warn.

use sortal_grammar::{Diagnostic, nearest};
use sortal_structures::Feature;

use super::Compiler;
use crate::syntax::Op;

/// A slip is not repeated more often than this in one definition.
const MAX_USES: usize = 4;

impl Compiler<'_> {
    pub(super) fn report_misspelt_features(&mut self) {
        let (signature, meanings) = (&self.signature, &self.meanings.features);
        let feature_of = |op| if let Op::Enter(symbol) = op { meanings[symbol as usize] } else { None };
        let mut uses = vec![0_usize; signature.feature_count()];
        self.syntax.terms.all.iter().filter_map(|term| feature_of(term.op)).for_each(|used| uses[used.0 as usize] += 1);

        for feature in (0..signature.feature_count() as u32).map(Feature) {
            let (name, ty) = (signature.feature_name(feature), signature.introducer(feature));
            let Some(item) = self.types.items[ty.index()].filter(|_| !self.types.is_harmed(ty)) else { continue };
            let Some(count) = Some(uses[feature.0 as usize]).filter(|&count| count <= MAX_USES) else { continue };
            let own: Vec<_> = self.syntax.root_terms(item).filter(|&(op, _)| feature_of(op) == Some(feature)).collect();
            let Some(&(_, at)) = own.first().filter(|_| own.len() == count) else { continue };
            let inherited = signature.features(ty).iter().filter(|&&other| signature.introducer(other) != ty);
            let others = inherited.map(|&other| signature.feature_name(other));
            // A number at the end, as in `ARG1`, is there on purpose.
            if let Some((_, meant)) =
                nearest(name, others).filter(|near| near.0 == 1 && !name.ends_with(char::is_numeric))
            {
                let message = format!(
                    "`{}` introduces the feature `{name}`, which is used nowhere else, and is one slip from `{meant}`",
                    item.name
                );
                let warning = Diagnostic::warning(self.report.locate(at), message);
                self.report.add_like("misspelt feature", warning.with_help(format!("did you mean `{meant}`?")));
            }
        }
    }
}
