; Logic locking: a wrong key corrupts the output for a single input, so each counterexample
; rules out only one key.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 24))
(declare-const key Word)

(define-fun original ((x Word)) Word (bvadd x ((_ rotate_left 7) x)))
(define-fun locked ((x Word)) Word
  (ite (and (= x key) (distinct key #x9d41c6)) (bvnot (original x)) (original x)))
(assert (forall ((x Word)) (= (locked x) (original x))))
(check-sat)
(get-model)
