;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(list (+) (*) (+ 1/2 1/2) (- 1/2 0.5) (* 1/3 3) (/ 1 3 2) (- 10 1 2 3) (/ 0.5))
;=> (0 1 1 0.0 1 1/6 4 2.0)

(list (* 0 1.5) (+ 1 2.) (* 1.5 2) (/ 1 0.) (/ -1 0.) (- 0.))
;=> (0 3.0 3.0 +inf.0 -inf.0 -0.0)

(list (< 1 2 3) (< 1 3 2) (>= 3 3 2) (= 1 1 1.) (< 1/3 0.34) (= 1/2 .5))
;=> (#t #f #t #t #t #t)

(list (abs -7/2) (magnitude -3) (min 1 2.) (max 1/2 1/3) (min 5) (square 1/2) (cube -2))
;=> (7/2 3 1.0 1/2 5 1/4 -8)

(list (quotient 7. 2) (remainder -7. 2) (modulo -7 2.) (gcd 0 5) (lcm 4. 6) (modulo 0 5))
;=> (3.0 -1.0 1.0 5 12.0 0)

(list (quotient (expt 10 30) -7) (remainder (- (expt 10 30)) 7) (modulo (expt 10 30) -7))
;=> (-142857142857142857142857142857 -1 -6)

(list (floor -3.5) (ceiling -3.5) (round -3.5) (truncate -3.5) (round 0.5) (round 7) (floor -7/2))
;=> (-4.0 -3.0 -4.0 -3.0 0.0 7 -4)

(list (round->exact 2.6) (floor->exact 2.6) (inexact->exact .25) (exact->inexact 1/8) (inexact->exact 1e18))
;=> (3 2 1/4 0.125 1000000000000000000)

(list (numerator 6/4) (denominator 6/4) (denominator 0) (numerator .5) (denominator .5))
;=> (3 2 1 1.0 2.0)

(list (expt 0 0) (expt 2. 3) (expt 4 1/2) (expt 8 1/3) (expt 2/3 -2) (expt 2 .5) (expt -2 3) (expt 1 1000000000000) (expt -1 1000000000001))
;=> (1 8.0 2 2 9/4 1.4142135623730951 -8 1 -1)

(list (sqrt 0) (sqrt 9/4) (sqrt 2.25) (sqrt 15) (sqrt (expt 10 40)) (sqrt 1/2))
;=> (0 3/2 1.5 3.872983346207417 100000000000000000000 0.7071067811865476)

(list (exp 0)
      (exp 1)
      (log 1)
      (log 10)
      (sin 0)
      (cos 0)
      (atan 1)
      (atan 1 0)
      (atan 0 -1)
      (atan 0 1)
      (asin 1)
      (acos 1)
      (tan 1))
;=> (1 2.718281828459045 0 2.302585092994046 0 1 0.7853981633974483 1.5707963267948966 3.141592653589793 0 1.5707963267948966 0 1.5574077246549023)

(list (integer? 2.) (integer? 1/2) (rational? .5) (real? 1) (exact? 1/2) (inexact? 1.) (integer? 'a) (exact-nonnegative-integer? 3) (exact-rational? .5))
;=> (#t #f #t #t #t #t #f #t #f)

(list (zero? 0.) (positive? 0) (negative? -1/2) (even? 0) (odd? -3) (even? 4.))
;=> (#t #f #t #t #t #t)

(list (rationalize 3/10 1/10) (rationalize .3 1/10) (rationalize -3/10 1/10) (rationalize 1/4 0))
;=> (1/3 0.3333333333333333 -1/3 1/4)

(list (number->string 255 16)
      (number->string -5 2)
      (number->string 1/3 3)
      (number->string 3.25)
      (number->string 1000000 7))
;=> ("ff" "-101" "1/10" "3.25" "11333311")

(map string->number '("12" "-1/2" "1e2" ".5" "abc" "" "-" "+" "." "1.2.3" "#xff" "1e" "+5" "1 "))
;=> (12 -1/2 100.0 0.5 #f #f #f #f #f #f 255 #f 5 #f)

(list (string->number "ff" 16) (string->number "102" 2) (string->number "-101" 2))
;=> (255 #f -5)

(list #xFF #b-101 #o17 #e1.5 #i1/2 #e1e3 1E2 -.5 +5 6/4 5.)
;=> (255 -5 15 3/2 0.5 1000 100.0 -0.5 5 3/2 5.0)

(list 123456789012345678901234567890 (* 99999999999 99999999999) 1.2345678901234567e25 .001 (+ .1 .2))
;=> (123456789012345678901234567890 9999999999800000000001 1.2345678901234566e25 0.001 0.30000000000000004)

(list (1+ 1/2)
      (-1+ 0.5)
      (bitwise-and 12 10)
      (bitwise-xor 12 10)
      (arithmetic-shift 1 70)
      (arithmetic-shift -8 -1))
;=> (3/2 -0.5 8 6 1180591620717411303424 -4)

(call-with-values (lambda () (exact-integer-sqrt 17)) list)
;=> (4 1)

(modulo 5 0)
;error division-by-zero

(quotient 1.5 2)
;error type

(< 1 'a)
;error type

(even? 1/2)
;error type
