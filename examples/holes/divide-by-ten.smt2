; Constant synthesis: replace the division of a 12-bit word by 10 with a product and a shift.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 12))
(declare-const factor Word)
(declare-const shift (_ BitVec 24))

(assert (forall ((x Word))
  (= (bvlshr (bvmul ((_ zero_extend 12) x) ((_ zero_extend 12) factor)) shift)
     ((_ zero_extend 12) (bvudiv x #x00a)))))
(check-sat)
(get-model)
