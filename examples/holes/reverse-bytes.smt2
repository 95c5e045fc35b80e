; Constant synthesis: find the masks and distances that reverse the bytes of a word in two swaps.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 32))
(declare-const mask1 Word)
(declare-const by1 Word)
(declare-const mask2 Word)
(declare-const by2 Word)

(define-fun swap ((x Word) (mask Word) (by Word)) Word
  (bvor (bvshl (bvand x mask) by) (bvand (bvlshr x by) mask)))
(assert (forall ((x Word))
  (= (swap (swap x mask1 by1) mask2 by2)
     (concat ((_ extract 7 0) x) (concat ((_ extract 15 8) x)
             (concat ((_ extract 23 16) x) ((_ extract 31 24) x)))))))
(check-sat)
(get-model)
