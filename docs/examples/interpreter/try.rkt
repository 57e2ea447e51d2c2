#lang racket
(require "interp.rkt")
(run "with x = 3 do sum[x, 4]")
