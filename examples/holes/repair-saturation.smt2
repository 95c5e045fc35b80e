; Repair: a saturating signed addition has lost its test for overflow and its limit.
; The holes are a truth table over three sign bits, a shift and a constant.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 32))
(declare-const table (_ BitVec 8))
(declare-const shift Word)
(declare-const limit Word)

(define-fun sign ((x Word)) (_ BitVec 1) ((_ extract 31 31) x))
(define-fun wanted ((x Word) (y Word)) Word
  (let ((sum (bvadd ((_ sign_extend 1) x) ((_ sign_extend 1) y))))
    (ite (bvsgt sum ((_ sign_extend 1) #x7fffffff)) #x7fffffff
    (ite (bvslt sum ((_ sign_extend 1) #x80000000)) #x80000000 (bvadd x y)))))
(define-fun repaired ((x Word) (y Word)) Word
  (let ((row (concat #b00000 (concat (sign x) (concat (sign y) (sign (bvadd x y)))))))
    (ite (= ((_ extract 0 0) (bvlshr table row)) #b1) (bvadd (bvlshr x shift) limit) (bvadd x y))))
(assert (forall ((x Word) (y Word)) (= (repaired x y) (wanted x y))))
(check-sat)
(get-model)
