FUNCTION Factorial : DINT
VAR_INPUT n : DINT; END_VAR
  Factorial := n * Factorial(n - 1); (* ERROR E305 *)
END_FUNCTION
