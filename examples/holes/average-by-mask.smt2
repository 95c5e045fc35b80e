; Constant synthesis: no constants make a masked and shifted sum the exact average of two words.
(set-logic BV)
(set-info :status unsat)
(define-sort Word () (_ BitVec 32))
(declare-const mask Word)
(declare-const offset Word)
(declare-const shift Word)

(define-fun average ((x Word) (y Word)) Word
  ((_ extract 32 1) (bvadd ((_ zero_extend 1) x) ((_ zero_extend 1) y))))
(assert (forall ((x Word) (y Word))
  (= (average x y) (bvadd (bvlshr (bvadd (bvand x mask) (bvand y mask)) shift) offset))))
(check-sat)
