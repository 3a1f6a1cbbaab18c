PROGRAM main
VAR n : INT; run : BOOL; timer : TON; END_VAR
  LD n
  ADDD 1 (* ERROR E501 *)
  ST n
  LD run
  CU timer (* ERROR E501 *)
  LD (* ERROR E501 *)
  LD run
  RETC run (* ERROR E501 *)
  LD run
  AND( run
  JMPC out (* ERROR E501 *)
  )
out:
  RET
END_PROGRAM
