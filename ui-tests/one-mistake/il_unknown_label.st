PROGRAM main
VAR
  hold : BOOL;
  lamp : BOOL;
  parts : INT;
END_VAR
  LD hold
  JMPC skipp (* ERROR E404 *)
  LD parts
  ADD 1
  ST parts
skip:
  LD hold
  ST lamp
END_PROGRAM
