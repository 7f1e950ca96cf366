# A near sphere above a far one.
pseudoatom near, pos=[0, 2.5, 4], vdw=1
pseudoatom far, pos=[0, -2.5, -4], vdw=1
show_as spheres
color white
stereo on
set depth_cue, 0
set_view (1,0,0, 0,1,0, 0,0,1, 0,0,-30, 0,0,0, 10,50,-20)
