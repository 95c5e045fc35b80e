; Repair: choose the control word of each instruction so that one adder computes all four.
; A control word has a bit to clear and a bit to invert each operand, and the carry.
(set-logic BV)
(set-info :status sat)
(define-sort Word () (_ BitVec 32))
(declare-const add (_ BitVec 5))
(declare-const subtract (_ BitVec 5))
(declare-const negate (_ BitVec 5))
(declare-const decrement (_ BitVec 5))

(define-fun operand ((x Word) (control (_ BitVec 2))) Word
  (bvxor (ite (= ((_ extract 0 0) control) #b1) #x00000000 x)
         ((_ repeat 32) ((_ extract 1 1) control))))
(define-fun alu ((control (_ BitVec 5)) (x Word) (y Word)) Word
  (bvadd (operand x ((_ extract 1 0) control)) (operand y ((_ extract 3 2) control))
         ((_ zero_extend 31) ((_ extract 4 4) control))))
(assert (forall ((x Word) (y Word)) (and
  (= (alu add x y) (bvadd x y))
  (= (alu subtract x y) (bvsub x y))
  (= (alu negate x y) (bvneg y))
  (= (alu decrement x y) (bvsub x #x00000001)))))
(check-sat)
(get-model)
