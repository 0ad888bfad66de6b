"""The desk against its three rivals, as the report compares them: python -m benchmarks.rivals

The results depend on the seed and not on the computer.
"""

import time

from salesdesk.demonstration.comparison import compare_years
from salesdesk.model.scenario_file import load_bundled


def main():
    for name in ("sample", "sample_machine_shop"):
        began = time.process_time()
        found = compare_years(load_bundled(name))
        print(f"{name}: {found.years} years, {time.process_time() - began:.0f} s of CPU")
        for each in found.rules:
            rule, gain = each.rule, found.gain_over(each).times(100 / each.profit.mean)
            label = "its own standard" if each is found.standard else rule.name
            on_time = ", ".join(
                f"{class_name} {figures.on_time:.1%}" if figures.delivered else f"{class_name} -"
                for class_name, figures in each.classes.items()
            )
            line = f"  {label}: {each.profit.mean:,.0f} a year; on time {on_time}"
            if each is not found.desk:
                line += f"; set to {dict(rule.lead_times) or rule.constant} days"
                line += f"; the desk earns {gain.mean:+.1f}% ± {gain.half_width:.1f}"
            print(line, flush=True)


if __name__ == "__main__":
    main()
