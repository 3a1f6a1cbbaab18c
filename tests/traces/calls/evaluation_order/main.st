(* Operands go from left to right, and a value before its target. AND, OR and SEL evaluate all
   their operands; AND_THEN and OR_ELSE do not. Trace: by hand, from the language's page. *)
VAR_GLOBAL n : INT; text : STRING; END_VAR
FUNCTION Next : INT
  n := n + 1;
  Next := n;
END_FUNCTION
FUNCTION Overwrite : STRING
  text := 'new';
  Overwrite := '+';
END_FUNCTION
FUNCTION Digits : INT
VAR_INPUT tens, ones : INT; END_VAR
  Digits := tens * 10 + ones;
END_FUNCTION
PROGRAM main
VAR
  cells : ARRAY[1..2] OF INT; flag : BOOL; joined : STRING;
  operands, by_position, by_name, eager, lazy, selected : INT;
END_VAR
  n := 0; cells[Next()] := Next();
  n := 1; operands := n * 100 + Next() * 10 + n;
  n := 1; by_position := Digits(n, Next());
  n := 0; by_name := Digits(ones := Next(), tens := Next());
  n := 0; flag := FALSE AND Next() > 0; flag := TRUE OR Next() > 0; eager := n;
  n := 0; flag := FALSE AND_THEN Next() > 0; flag := TRUE OR_ELSE Next() > 0; lazy := n;
  n := 0; selected := SEL(FALSE, Next(), Next()) * 10 + n;
  text := 'old'; joined := CONCAT(text, Overwrite(), text);
END_PROGRAM
