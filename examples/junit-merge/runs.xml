<testsuites>
  <testsuite name="cart" tests="2" failures="1">
    <testcase classname="Cart" name="adds" time="0.02"/>
    <testcase classname="Cart" name="checksOut" time="30.00"><failure message="timed out"/></testcase>
  </testsuite>
  <testsuite name="search" tests="1">
    <testcase classname="Search" name="ranks"><skipped/></testcase>
    <system-out>no index yet</system-out>
  </testsuite>
  <testsuite name="cart" tests="1" failures="0">
    <testcase classname="Cart" name="checksOut" time="0.41"/>
  </testsuite>
</testsuites>
