; Logic locking: find round keys for which three rounds of add, rotate and xor match a given chip.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 16))
(declare-const k1 Word)
(declare-const k2 Word)
(declare-const k3 Word)

(define-fun round ((x Word) (key Word)) Word
  (let ((sum (bvadd x key))) (bvxor sum ((_ rotate_left 5) sum) ((_ rotate_left 11) sum))))
(define-fun cipher ((x Word) (a Word) (b Word) (c Word)) Word (round (round (round x a) b) c))
(assert (forall ((x Word)) (= (cipher x k1 k2 k3) (cipher x #x3b91 #xc40e #x77d5))))
(check-sat)
(get-model)
