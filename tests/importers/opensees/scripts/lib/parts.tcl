set count 1000
proc tag {} {incr ::count}
proc point {x y} {node [tag] $x $y; return $::count}
proc pin {a b} {element zeroLength [tag] $a $b -mat 9 -dir 6; equalDOF $a $b 1 2}

# A spring whose positive strength is the sagging one, if its nodes are given along the member.
proc spring {a b K sagging hogging} {
    uniaxialMaterial IMKBilin [set m [tag]] $K 0.025 0.18 0.2 $sagging 1.1 0.4 \
        0.02 0.15 0.2 $hogging 1.08 0.3 1.2 1.1 1.1 1. 1. 1. 1. 1.
    element zeroLength [tag] $a $b -mat 98 98 $m -dir 1 2 6 -doRayleigh 1
}

proc member {a b A I sagging hogging transf} {
    global E n
    lassign [nodeCoord $a] xa ya; lassign [nodeCoord $b] xb yb
    set K [expr ($n+1)*6*$E*$I/hypot($xb-$xa, $yb-$ya)]
    spring $a [set i [point $xa $ya]] $K $sagging $hogging
    spring [set j [point $xb $yb]] $b $K $sagging $hogging
    set K44 [expr 6*(1+$n)/(2+3*$n)]; set K11 [expr (1+2*$n)*$K44/(1+$n)]
    element ModElasticBeam2d [tag] $i $j $A $E [expr ($n+1)/$n*$I] $K11 $K11 $K44 $transf
    lappend ::elastic $::count
    return $::count
}

proc spliced {a b middle lower upper} {
    global E n
    set L [expr [nodeCoord $b 2]-[nodeCoord $a 2]]
    set i [point {*}[nodeCoord $a]]; set j [point {*}[nodeCoord $b]]
    foreach ends [list "$a $i" "$j $b"] inner [list $i $j] shape [list $lower $upper] {
        lassign $shape A I My
        spring {*}$ends [expr ($n+1)*6*$E*$I/$L] $My $My
        element elasticBeamColumn [tag] $inner $middle $A $E [expr ($n+1)/$n*$I] 2
        lappend ::elastic $::count
    }
}

proc panel {name x y width height My} {
    upvar $name sides
    set a [expr $width/2]; set b [expr $height/2]
    foreach side {top right bottom left} from "{-$a $b} {$a $b} {$a -$b} {-$a -$b}" \
            to "{$a $b} {$a -$b} {-$a -$b} {-$a $b}" {
        lassign $from x0 y0; lassign $to x1 y1
        set first($side) [point [expr $x+$x0] [expr $y+$y0]]
        set last($side) [point [expr $x+$x1] [expr $y+$y1]]
        set sides($side) [point [expr $x+($x0+$x1)/2] [expr $y+($y0+$y1)/2]]
        element elasticBeamColumn [tag] $first($side) $sides($side) 1000. $::E 1.e6 2
        element elasticBeamColumn [tag] $sides($side) $last($side) 1000. $::E 1.e6 2
    }
    foreach one {top right bottom left} next {right bottom left top} {equalDOF $last($one) $first($next) 1 2}
    set curve [list $My 0.0028 [expr 1.12*$My] 0.0112 [expr 3.2*$My] 0.28]
    uniaxialMaterial Hysteretic [set m [tag]] {*}$curve {*}[lmap v $curve {expr -$v}] 0.25 0.75 0. 0. 0.
    uniaxialMaterial MinMax [set limited [tag]] $m -min -0.3 -max 0.3
    element zeroLength [tag] $last(top) $first(right) -mat $limited -dir 6
}
