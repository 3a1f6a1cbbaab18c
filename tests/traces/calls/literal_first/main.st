(* A function of a literal takes the width of the other operand, whichever side that is on.
   Trace: arithmetic. *)
PROGRAM main
VAR
  alarms : LWORD := 16#100_0000_0000; n : INT := 40; high : BYTE := 16#F0;
  mask_last, mask_first, not_last, not_first : BOOL;
END_VAR
  mask_last := (alarms AND SHL(1, n)) <> 0;
  mask_first := (SHL(1, n) AND alarms) <> 0;
  not_last := high = NOT 16#0F;
  not_first := NOT 16#0F = high;
END_PROGRAM
