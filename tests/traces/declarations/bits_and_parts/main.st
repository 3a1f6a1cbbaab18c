(* Bits and parts of each width, signed wholes, temporaries and constants. Trace: arithmetic. *)
FUNCTION Signed : INT
VAR_INPUT n : INT; END_VAR
  n.15 := TRUE;
  Signed := n / 2;
END_FUNCTION
FUNCTION_BLOCK Drawn
VAR_OUTPUT flags : BYTE := 2; END_VAR
LADDER
  |--[ flags.1 ]--(S flags.7 )--(R flags.1 )--|
END_LADDER
END_FUNCTION_BLOCK
PROGRAM main
VAR CONSTANT MASK : WORD := 16#8100; END_VAR
VAR
  long : LWORD := 16#8877665544332211; n : INT := -2; d : DINT; row : ARRAY[1..2] OF WORD;
  top, low, constant_bit : BOOL; octet, constant_byte : BYTE; half : DWORD; high : WORD;
  halved : INT; edge : R_TRIG; drawn : Drawn; i : INT := 2;
END_VAR
  top := long.63 AND n.15;
  low := n.0;
  octet := long.%D1.%B2;
  half := long.%D1;
  long.%W3 := 16#00FF;
  long.%D1.%X0 := FALSE;
  high := n.%W0;
  d.%B3 := 16#FF;
  edge(CLK := TRUE, Q => row[i].9);
  constant_bit := MASK.8;
  constant_byte := MASK.%B1;
  halved := Signed(0);
  drawn();
END_PROGRAM
