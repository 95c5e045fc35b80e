; Constant synthesis: find the four masks that count the set bits of a word in parallel.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 16))
(declare-const m1 Word)
(declare-const m2 Word)
(declare-const m4 Word)
(declare-const m8 Word)

(define-fun bit ((x Word) (i Word)) Word (bvand (bvlshr x i) #x0001))
(define-fun count ((x Word)) Word (bvadd
    (bit x (_ bv0 16)) (bit x (_ bv1 16)) (bit x (_ bv2 16)) (bit x (_ bv3 16))
    (bit x (_ bv4 16)) (bit x (_ bv5 16)) (bit x (_ bv6 16)) (bit x (_ bv7 16))
    (bit x (_ bv8 16)) (bit x (_ bv9 16)) (bit x (_ bv10 16)) (bit x (_ bv11 16))
    (bit x (_ bv12 16)) (bit x (_ bv13 16)) (bit x (_ bv14 16)) (bit x (_ bv15 16))))
(define-fun fold ((x Word) (mask Word) (by Word)) Word
  (bvadd (bvand x mask) (bvand (bvlshr x by) mask)))
(assert (forall ((x Word))
  (= (count x) (fold (fold (fold (fold x m1 #x0001) m2 #x0002) m4 #x0004) m8 #x0008))))
(check-sat)
(get-model)
