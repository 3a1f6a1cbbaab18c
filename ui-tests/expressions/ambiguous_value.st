TYPE Pump : (Off, Slow); Lamp : (Dim, Off); END_TYPE
PROGRAM main
VAR n : INT; END_VAR
  n := TO_INT(Off); (* ERROR E105 *)
END_PROGRAM
