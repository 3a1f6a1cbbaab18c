FUNCTION_BLOCK Tally
VAR_INPUT
  amount : INT;
END_VAR
VAR_IN_OUT
  total : INT;
END_VAR
  total := total + amount;
END_FUNCTION_BLOCK

PROGRAM main
VAR
  adder : Tally;
  sum : INT;
END_VAR
  sum := 0;
  adder(amount := 5); (* ERROR E302 *)
  sum := sum + 1;
END_PROGRAM
