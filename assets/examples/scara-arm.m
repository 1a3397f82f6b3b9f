% A SCARA arm, as it is written for the Robotics Toolbox. Lengths in mm.
column = 380;
upper_arm = 250;
forearm = 200;

%            theta  d       a          alpha  sigma
L(1) = Link([0      column  upper_arm  0      0]);
L(2) = Link([0      0       forearm    pi     0]);
L(3) = Link([0      0       0          0      1]);
L(4) = Link([0      60      0          0      0]);

L(1).qlim = [-130 130] * pi/180;
L(2).qlim = [-145 145] * pi/180;
L(3).qlim = [0 180];

arm = SerialLink(L, 'name', 'SCARA arm');
