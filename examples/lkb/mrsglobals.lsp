(in-package :mrs)

;;; The meanings have neither labels nor scope.
(defparameter *initial-semantics-path* (list (vsym "SEM")))
(defparameter *main-semantics-path* (append *initial-semantics-path* *psoa-liszt-path*))
(defparameter *psoa-index-path* (list (vsym "INDEX")))
(defparameter *psoa-top-h-path* nil)
(defparameter *psoa-rh-cons-path* nil)
(defparameter *rel-handel-path* nil)
(defparameter *ref-ind-type* (vsym "thing"))
