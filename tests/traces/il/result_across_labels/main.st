(* The current result keeps its value and type across jumps, and a store does not lose it.
   Trace: arithmetic. *)
PROGRAM main
VAR n, twice, clipped, sum, i : INT; big, both : BOOL; END_VAR
  LD n
  GT 10
  JMPC high
  LD n
  JMP store
high:
  LD 10
store:
  ST clipped
  MUL 2
  ST twice
  (* The result was loaded before its variable changed. *)
  LD n
  GT 10
  ST big
  R big
  ST both
  LD 0
  ST sum
  ST i
again:
  LD i
  ADD 1
  ST i
  ADD( sum
  )
  ST sum
  LD i
  LT clipped
  JMPC again
END_PROGRAM
