# Two storeys and two bays in the manner of published steel models: panel zones, a splice, reduced
# beam sections, modified elastic elements, and a gravity frame of two columns. kip, in.
wipe all
model BasicBuilder -ndm 2 -ndf 3
source "LIB\\Parts.TCL"

set E 29000.; set n 10.; set g 386.089
set lines {0. 288. 576.}; set levels {0. 192. 360.}; set weights {0. 900. 720.}
set dc 21.5; set db 24.
geomTransf Linear 1; geomTransf PDelta 2
uniaxialMaterial Elastic 9 1.e-9
uniaxialMaterial Elastic 99 1.e20
uniaxialMaterial Elastic 98 1.e7
uniaxialMaterial Concrete02 666 -4. -0.002 -1. -0.005 0.1 0.4 200.

foreach x $lines {
    set foot($x) [point $x 0.]
    fix $foot($x) 1 1 1
}
foreach x {800. 900.} {
    set foot($x) [point $x 0.]
    fix $foot($x) 1 1 0
}
set masters {}; set massive {}
foreach floor {1 2} {
    set y [lindex $levels $floor]; set W [lindex $weights $floor]
    foreach x $lines {
        panel joint$floor$x $x $y $dc $db [expr {$x == 288. ? 15000. : 9500.}]
        upvar 0 joint$floor$x joint
        if {$floor == 1} {
            member $foot($x) $joint(bottom) 32.7 2670. 16500. 16500. 2
        } else {
            spliced $foot($x) $joint(bottom) [point $x [expr $y-110.]] {32.7 2670. 16500.} {24.3 1830. 11500.}
        }
        set foot($x) $joint(top)
        mass $joint(right) [expr $W/$g/4] 1.e-9 1.e-9
        lappend massive $joint(right)
        lappend loads $joint(top) [expr -0.03*$W]
        if {$x == 0.} {
            lappend masters $joint(right)
        } else {
            equalDOF [lindex $masters end] $joint(right) 1
            set a [point [expr [nodeCoord $left 1]+14.] $y]; set b [point [expr $x-$dc/2-14.] $y]
            element elasticBeamColumn [tag] $left $a 22.4 $E 2100. 1
            element elasticBeamColumn [tag] $b $joint(left) 22.4 $E 2100. 1
            lappend beams [member $a $b 22.4 2100. 9000. 7800. 1]
        }
        set left $joint(right)
    }
    foreach x {800. 900.} {
        set top($x) [point $x $y]; set head [point $x $y]; set start $foot($x)
        if {$floor > 1} {pin $foot($x) [set start [point {*}[nodeCoord $foot($x)]]]}
        element elasticBeamColumn [tag] $start $head 1.e5 $E 1.e6 2
        pin $top($x) $head
        mass $top($x) [expr $W/$g/8] 1.e-9 1.e-9
        lappend massive $top($x)
        lappend loads $top($x) [expr -0.4*$W]
        set foot($x) $top($x)
    }
    element elasticBeamColumn [tag] $top(800.) $top(900.) 1.e5 $E 1.e6 1
    element truss [tag] $left $top(800.) 10. 98
}

pattern Plain 100 Linear {
    foreach {at force} $loads {load $at 0. $force 0.}
    eleLoad -ele {*}$beams -type -beamUniform -0.08
}
constraints Plain; numberer RCM; system UmfPack; test NormDispIncr 1.e-6 50; algorithm Newton
integrator LoadControl 0.1; analysis Static; analyze 10
loadConst -time 0.

lassign [eigen 2] l1 l2
set w1 [expr sqrt($l1)]; set w2 [expr sqrt($l2)]
region 1 -ele {*}$elastic -rayleigh 0. 0. [expr 0.04/($w1+$w2)*($n+1)/$n] 0.
region 2 -node {*}$massive -rayleigh [expr 0.04*$w1*$w2/($w1+$w2)] 0. 0. 0.

pattern Plain 200 "Linear -factor 1" {
    load [lindex $masters 0] 1. 0. 0.
    load [lindex $masters 1] 1.5 0. 0.
}
integrator DisplacementControl [lindex $masters 1] 1 0.05
analyze 240
