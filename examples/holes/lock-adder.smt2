; Logic locking: key gates invert wires of an adder. Find a key that restores the sum.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 32))
(declare-const k1 Word)
(declare-const k2 Word)
(declare-const k3 Word)

(define-fun locked ((x Word) (y Word)) Word
  (bvxor (bvadd (bvxor x k1 #x5ac39e17) (bvxor y k2 #x0f71b2c8)) k3 #xd4e6013b))
(assert (forall ((x Word) (y Word)) (= (locked x y) (bvadd x y))))
(check-sat)
(get-model)
