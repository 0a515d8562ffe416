# What the OpenSees interpreter adds to Tcl. The commands seisfrag_call, seisfrag_find,
# seisfrag_encoding and seisfrag_finish are written in Python.

# The file, line and procedure of each level that is in a file, from the innermost.
proc seisfrag_frames {} {
    set found {}
    for {set level [expr {[info frame] - 1}]} {$level > 0} {incr level -1} {
        set frame [info frame $level]
        if {[dict exists $frame file]} {
            set procedure [expr {[dict exists $frame proc] ? [dict get $frame proc] : ""}]
            if {$procedure eq "::source"} {set procedure ""}
            lappend found [list [dict get $frame file] [dict get $frame line] $procedure]
        }
    }
    return $found
}

proc seisfrag_do {name words} {
    lassign [seisfrag_call [seisfrag_frames] $name {*}$words] failed answer
    if {$failed} {error $answer}
    return $answer
}

foreach name $seisfrag_commands {
    proc $name args "seisfrag_do $name \$args"
}
unset name

# These two may end in a body, which is run where they were called.
proc seisfrag_with_body {name words has_body} {
    seisfrag_do $name [lrange $words 0 end-$has_body]
    if {$has_body} {uplevel 2 [lindex $words end]}
}
proc pattern args {
    set has_body [expr {[lindex $args 0] ne "UniformExcitation" && [llength $args] > 2}]
    if {[lindex $args 0] eq "Plain" && ([llength $args] < 4 || [string match -* [lindex $args end-1]])} {
        set has_body 0
    }
    seisfrag_with_body pattern $args $has_body
}
proc section args {
    seisfrag_with_body section $args [string match -nocase *fiber* [lindex $args 0]]
}

rename source seisfrag_source
proc source args {
    set file [seisfrag_find [lindex $args end]]
    uplevel 1 [list seisfrag_source -encoding [seisfrag_encoding $file] $file]
}

rename open seisfrag_open
proc open {file {access r} args} {
    if {$access in {r rb RDONLY}} {set file [seisfrag_find $file]}
    seisfrag_open $file $access {*}$args
}

# Tcl's trace gives a line within a procedure, so where each was defined is kept.
proc seisfrag_defined {command operation} {
    set ::seisfrag_procedures([lindex $command 1]) [lindex [seisfrag_frames] 0]
}
trace add execution proc enter seisfrag_defined

# As seisfrag_frames, from the trace of an error.
proc seisfrag_failed {trace} {
    set found {}
    foreach {- kind name line} [regexp -all -inline {\((file|procedure) "([^\n]*)" line (\d+)\)} $trace] {
        if {$kind eq "file"} {
            lappend found [list [seisfrag_whole_name $name] $line ""]
        } elseif {[info exists ::seisfrag_procedures($name)]} {
            lassign $::seisfrag_procedures($name) file first
            if {$file ne ""} {lappend found [list $file [expr {$first + $line - 1}] $name]}
        }
    }
    return $found
}

# A trace cuts a long name short, and ends it with three dots.
proc seisfrag_whole_name {name} {
    foreach file [lreverse $::seisfrag_sourced] {
        if {[string first [string trimright $name .] $file] == 0} {return $file}
    }
    return $name
}
set seisfrag_sourced {}
trace add execution seisfrag_source enter {apply {{command operation} {
    lappend ::seisfrag_sourced [lindex $command end]
}}}

proc exit args seisfrag_finish
proc quit args seisfrag_finish
proc pset {name value} {uplevel 1 [list set $name $value]}

namespace eval math::statistics {
    proc random-normal {mean deviation count} {
        seisfrag_do note [list "Each random-normal draw is taken at its mean."]
        lrepeat $count $mean
    }
}
package provide math 1.2
package provide math::statistics 1.0
set argv {}
set argc 0
