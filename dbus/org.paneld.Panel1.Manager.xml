<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Described in org.paneld.Panel1(5). -->
<node>
  <interface name="org.paneld.Panel1.Manager">
    <method name="Reload"/>
    <method name="ReportOutputs">
      <arg name="desktop" type="s" direction="in"/>
      <arg name="session" type="s" direction="in"/>
      <arg name="outputs" type="a(sd)" direction="in"/>
    </method>
    <method name="Report">
      <arg name="desktop" type="s" direction="in"/>
      <arg name="session" type="s" direction="in"/>
      <arg name="outputs" type="a(sd)" direction="in"/>
      <arg name="facts" type="a{sv}" direction="in"/>
    </method>
    <method name="Ask">
      <arg name="control" type="s" direction="in"/>
      <arg name="value" type="d" direction="in"/>
    </method>
    <method name="ExpectWrites">
      <arg name="ms" type="u" direction="in"/>
    </method>
    <method name="ReleaseRates"/>
    <method name="Hold"/>
    <method name="HoldFor">
      <arg type="s" name="program" direction="in"/>
    </method>
    <method name="GetEditedFiles">
      <arg type="as" name="paths" direction="out"/>
    </method>
  </interface>
</node>
