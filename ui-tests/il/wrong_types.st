PROGRAM main
VAR n : INT; run : BOOL; level : REAL; END_VAR
  LD level
  ST n (* ERROR E201 *)
  LD n
  JMPC out (* ERROR E201 *)
out:
  LD run
  ADD 1 (* ERROR E202 *)
  ST n
END_PROGRAM
