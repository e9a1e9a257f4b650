(defparameter *toptype* '*top*)
(defparameter *list-head* '(first))
(defparameter *list-tail* '(rest))

(defparameter *orth-path* '(form))
(defparameter *start-symbol* '(clause))
(defparameter *irregular-forms-only-p* t "geese, and not gooses")
(defparameter *simple-tree-display* t)
