package xpath

import (
	"strings"

	"github.com/xre/xre/internal/xpath/xdm"
)

func timeFunctions() table {
	t := table{
		"implicit-timezone": constant(xdm.Minutes(0)),
		"dateTime": fixed(2, onOptionals(maybe(xdm.XSDate), maybe(xdm.XSTime), func(date, time xdm.Item) xdm.Item {
			return date.(xdm.Moment).At(time.(xdm.Moment))
		})),
	}
	for part, name := range []string{"years", "months", "days", "hours", "minutes", "seconds"} {
		t[name+"-from-duration"] = fixed(1, onOptional(maybe(xdm.XSDuration), func(x xdm.Item) xdm.Item {
			return x.(xdm.Duration).Parts()[part]
		}))
	}
	t.addMoments(xdm.XSDateTime, xdm.Year, xdm.Second)
	t.addMoments(xdm.XSDate, xdm.Year, xdm.Day)
	t.addMoments(xdm.XSTime, xdm.Hour, xdm.Second)
	return t
}

// addMoments adds the functions on a type whose values have the parts from one to another.
func (t table) addMoments(of xdm.Type, from, to xdm.Part) {
	name, moment := strings.TrimPrefix(of.String(), "xs:"), maybe(of)
	for part := from; part <= to; part++ {
		function := []string{"year", "month", "day", "hours", "minutes", "seconds"}[part] + "-from-" + name
		t[function] = fixed(1, onOptional(moment, func(x xdm.Item) xdm.Item { return x.(xdm.Moment).Part(part) }))
	}
	t["timezone-from-"+name] = fixed(1, onOptional(moment, func(x xdm.Item) xdm.Item { return x.(xdm.Moment).Zone() }))
	zone := or[xdm.Item](maybe(xdm.XSDayTimeDuration), xdm.Minutes(0))
	t["adjust-"+name+"-to-timezone"] = fixed(1, fn2(moment, zone, optional, func(x, zone xdm.Item) xdm.Item {
		if x == nil {
			return nil
		}
		return x.(xdm.Moment).Adjust(zone)
	})).upTo(2)
	t["current-"+name] = fixed(0, func(*form) code {
		return optional(func(r *Run) xdm.Item { return xdm.Cast(r.currentTime(), of, nil) })
	}).using(onRun)
}
