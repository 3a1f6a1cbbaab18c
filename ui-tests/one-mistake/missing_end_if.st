PROGRAM main
VAR
  i : INT;
  odd : INT;
END_VAR
  odd := 0;
  FOR i := 1 TO 9 DO IF i MOD 2 = 1 THEN odd := odd + 1; END_FOR; (* ERROR E004 *)
  odd := odd * 2;
END_PROGRAM
