TYPE Frame : STRUCT id : BYTE; value : DINT; END_STRUCT; END_TYPE

PROGRAM main
  VAR
    raw AT %IW0 : WORD;
    reading AT %IW0 : INT;
    block AT %MW0 : ARRAY[0..3] OF INT;
    third AT %MW2 : INT;
    label AT %MB0 : STRING[4];
    letter AT %MB2 : BYTE;
    odd AT %MB9 : Frame;
    name AT %MW8 : STRING[2];
    after AT %MW10 : INT;
    result AT %QW1 : INT;
  END_VAR
  result := reading + third;
  %QX0.3 := %IX1.0;
END_PROGRAM
