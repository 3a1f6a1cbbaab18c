PROGRAM main
VAR_OUTPUT a, b, c : STRING[2]; END_VAR
  LD 'stop'
  ST a {allow W103}
  LD 'stop'
  {allow W103}
  ST b
  LD 'stop'
  ST c (* WARNING W103 *)
END_PROGRAM
