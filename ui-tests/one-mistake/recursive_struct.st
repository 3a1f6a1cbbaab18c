TYPE Link : STRUCT value : INT; next : Link; END_STRUCT; END_TYPE (* ERROR E106 *)

PROGRAM main
VAR
  count : INT;
END_VAR
  count := count + 1;
END_PROGRAM
