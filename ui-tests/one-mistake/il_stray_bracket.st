PROGRAM main
VAR
  auto : BOOL;
  start : BOOL;
  held : BOOL;
  motor : BOOL;
END_VAR
  LD auto
  AND( start
  OR held
  )
  ) (* ERROR E004 *)
  ST motor
END_PROGRAM
