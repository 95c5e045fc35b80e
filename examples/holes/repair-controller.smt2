; Repair: find a band for the level of a tank, such that for every level in the band and every
; inflow some setting of the valve keeps the level in the band.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 16))
(declare-const low Word)
(declare-const high Word)

(define-fun in-band ((level Word)) Bool (and (bvule low level) (bvule level high)))
(assert (and (bvule #x0100 low) (bvule low high) (bvule high #x0130)))
(assert (forall ((level Word) (inflow Word))
  (=> (and (in-band level) (bvule inflow #x00c0))
      (exists ((valve (_ BitVec 3)))
        (in-band (bvsub (bvadd level inflow) (bvmul ((_ zero_extend 13) valve) #x0028)))))))
(check-sat)
(get-model)
