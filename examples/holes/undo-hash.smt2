; Constant synthesis: find the factor and the offset that undo one step of a congruential generator.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 32))
(declare-const factor Word)
(declare-const offset Word)

(define-fun step ((x Word)) Word (bvadd (bvmul x #x2c9277b5) #xac564b05))
(assert (forall ((x Word)) (= (bvadd (bvmul (step x) factor) offset) x)))
(check-sat)
(get-model)
