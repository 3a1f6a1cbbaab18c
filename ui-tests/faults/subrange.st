// plcc sim --cycles 5
PROGRAM main
VAR level : INT (0..100); END_VAR
  level := level + 60; (* FAULT *)
END_PROGRAM
