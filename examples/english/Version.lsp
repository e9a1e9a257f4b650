(defparameter *grammar-version* "English example (1)")
