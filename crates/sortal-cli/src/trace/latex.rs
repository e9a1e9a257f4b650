//! A trace as a LaTeX document, for hand-outs.

use sortal::paper::{Form, NewItem};
use sortal_draw::escape_latex as escape;

use super::{Trace, dropped, reason, step};

/// `\fitted` sets a formula on a line of its own, and shrinks it if it is too wide or too tall for a page.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{graphicx,iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\else\tracinglostchars=3 \fi
% For letters that pdfLaTeX lacks, run LuaLaTeX or XeLaTeX, and name a font that has them:
% \usepackage{fontspec}\setmainfont{DejaVu Serif}
\newsavebox{\formula}
\newcommand{\fitted}[1]{\par\nopagebreak\smallskip\sbox{\formula}{$#1$}%
  \ifdim\wd\formula>\linewidth\sbox{\formula}{\resizebox{\linewidth}{!}{\usebox{\formula}}}\fi
  \ifdim\ht\formula>.42\textheight\sbox{\formula}{\resizebox*{!}{.84\textheight}{\usebox{\formula}}}\fi
  \usebox{\formula}\par\medskip}
\setlength{\parindent}{0pt}
\begin{document}";

pub(super) fn write(trace: Trace<'_>) -> Vec<String> {
    let mut parts = vec![PREAMBLE.to_owned(), format!(r"\section*{{{}}}", escape(trace.input))];
    let ending = trace.ending(|set| format!("$I_{{{set}}}$"), escape);
    for (set, number) in trace.sets.into_iter().zip(1..) {
        parts.push(format!(r"\subsection*{{$I_{{{number}}}$}}"));
        parts.extend(set.items);
        parts.extend(set.dropped.iter().map(dropped));
    }
    for (success, forms) in trace.derivations {
        parts.push(format!(r"\subsection*{{A leftmost derivation for item ({})}}", success + 1));
        parts.extend(forms);
    }
    parts.push(ending);
    parts.into_iter().flat_map(|part| [part, "\n\n".to_owned()]).chain(["\\end{document}\n".to_owned()]).collect()
}

pub(super) fn item(new: &NewItem) -> String {
    let (span, structure) = (new.item().span(), new.item().structure().conc().to_latex());
    let status = if new.item().is_complete() { "Comp" } else { "Act" };
    let item = format!(r"[{}, {structure}, {}, \textsc{{{status}}}]", span.start, span.end);
    format!("({}) {}\n\\fitted{{{item}}}", new.number() + 1, escaped_reason(new))
}

pub(super) fn form(form: &Form) -> String {
    let arrow = step(form).map(|step| format!("$\\rightarrow$ {}\n", escape(&step)));
    format!(r"{}\fitted{{{}}}", arrow.unwrap_or_default(), form.structure().conc().to_latex())
}

/// The text fonts lack the Greek letter of `ε-rule`.
fn escaped_reason(new: &NewItem) -> String {
    let reason = escape(&reason(new));
    reason.strip_prefix('ε').map(|rest| format!(r"$\varepsilon${rest}")).unwrap_or(reason)
}
