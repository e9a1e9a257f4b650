(defun establish-linear-precedence (rule)
  "The mother is the rule itself, and it has one or two daughters."
  (let ((left (get-value-at-end-of rule '(dtrs first)))
        (right (get-value-at-end-of rule '(dtrs rest first))))
    (append (list nil)
            (when left (list '(dtrs first)))
            (when (and right (not (eq right 'no-way-through))) (list '(dtrs rest first))))))

(defun spelling-change-rule-p (rule)
  "A rule changes the spelling if it makes a word whose form is not its daughter's."
  (let ((sign (tdfs-indef (rule-full-fs rule))))
    (and (subtype-or-equal (type-of-fs sign) 'word)
         (not (eq (existing-dag-at-end-of sign *orth-path*)
                  (existing-dag-at-end-of sign '(dtrs first form)))))))

(defun make-orth-tdfs (form)
  (let* ((path (create-path-from-feature-list *orth-path*))
         (wanted (make-unification :lhs path :rhs (make-u-value :type form))))
    (make-tdfs :indef (create-wffs (process-unifications (list wanted))))))
