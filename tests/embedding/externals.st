TYPE Pair : STRUCT low, high : INT; END_STRUCT; END_TYPE

{external}
FUNCTION Describe : STRING[8]
  VAR_INPUT small : SINT; flag : BOOL; delay : TIME; limits : Pair; END_VAR
  VAR_IN_OUT values : ARRAY[1..2] OF INT; END_VAR
  VAR_OUTPUT mean : LREAL; END_VAR
END_FUNCTION

PROGRAM main
  VAR
    limits : Pair := (low := 1, high := 4);
    values : ARRAY[1..2] OF INT;
    mean : LREAL;
    text : STRING[8];
  END_VAR
  text := Describe(-3, TRUE, T#1ms, limits, values, mean => mean);
END_PROGRAM
