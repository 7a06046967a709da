.TL
Care of the Printwheel
.AU
The Workshop
.NH
Cleaning
.PP
A printwheel collects ink and paper dust in the counters of its letters, and the first sign of
this is a filled-in small letter. Take the wheel out, lay it face upwards on a cloth, and brush
it \fBgently\fP from the hub towards the rim. Solvents are \fIunnecessary\fP, and the stronger
ones soften the flexible spokes irreversibly.
.IP 1.
Switch the typewriter off, raise the cover, and pull the release lever towards you until the
hammer stands clear of the wheel.
.IP 2.
Lift the cartridge out.
.NH
Sizes
.LP
.TS
center tab(;);
l c n r.
Wheel;Pitch;Step;Letters
_
Pica;10;0.1;65
Elite;12;0.0833;78
Micron;15;100.75;1097
.TE
.LP
.DS L
.ft CR
if (dirty) {
    brush(wheel);
}
.ft
.DE
.2C
.NH
Storage
.PP
Keep each spare wheel in its own case, standing on edge in a drawer that is neither damp nor
close to a radiator. A wheel that has been left under a pile of books will have bent spokes,
and it will print some letters higher than their neighbours for the rest of its life.
